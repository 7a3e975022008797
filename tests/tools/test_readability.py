"""Rules that keep the source readable for a newcomer, and that no linter holds."""

import ast
import functools
from collections import defaultdict

from support.plants import ROOT


@functools.cache
def modules():
    files = sorted(file for top in ("service", "tools") for file in (ROOT / top).rglob("*.py"))
    assert len(files) > 300
    return {file.relative_to(ROOT): ast.parse(file.read_bytes()) for file in files}


def bound_name(node):
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
            return name
        case ast.ExceptHandler(name=name) | ast.MatchAs(name=name) | ast.MatchStar(name=name):
            return name
    return None


def test_no_variable_is_called_one():
    places = [
        f"{file}:{node.lineno}"
        for file, tree in modules().items()
        for node in ast.walk(tree)
        if bound_name(node) == "one"
    ]
    assert not places, "name each for what it holds:\n" + "\n".join(places)


def test_a_class_name_means_one_thing():
    places = defaultdict(list)
    for file, tree in modules().items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                places[node.name].append(f"{file}:{node.lineno}")
    repeated = [f"{name}: {', '.join(found)}" for name, found in places.items() if len(found) > 1]
    assert not repeated, "rename all but one of each:\n" + "\n".join(repeated)


def test_each_package_opens_with_how_it_works():
    terse = [
        str(file)
        for file, tree in modules().items()
        if file.name == "__init__.py" and "\n\n" not in (ast.get_docstring(tree) or "")
    ]
    assert not terse, "write at least two paragraphs in:\n" + "\n".join(terse)
