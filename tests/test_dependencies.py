"""What pyproject.toml promises. `make lowest` runs every test on its lower bounds."""

import ast
import sys
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from lower_bounds import PYPROJECT, lower_bounds
from support.plants import ROOT, edit

SHIPPED = ("service", "tools/consenso_bench")
TEXT = PYPROJECT.read_text(encoding="utf-8")
BOUNDS = {canonicalize_name(name): Version(low) for name, low in lower_bounds(TEXT).items()}


def test_a_requirement_with_no_lower_bound_is_refused():
    with pytest.raises(ValueError, match="'scipy' as name>=lowest"):
        lower_bounds(edit(TEXT, "\ndependencies = [", '\ndependencies = ["scipy",'))


def test_no_pin_is_below_its_bound():
    pins = map(Requirement, (ROOT / "constraints.txt").read_text().split())
    pinned = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in pins}
    assert [name for name in BOUNDS.keys() & pinned if Version(pinned[name]) < BOUNDS[name]] == []


def test_every_library_that_the_product_imports_has_a_bound():
    imported = set()
    for file in (f for part in SHIPPED for f in (ROOT / part).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    packages = packages_distributions()
    # Each pydantic pins its own pydantic_core.
    libraries = imported - sys.stdlib_module_names - {"consenso", "consenso_bench", "pydantic_core"}
    unbounded = [
        name
        for name in libraries
        if BOUNDS.keys().isdisjoint(map(canonicalize_name, packages.get(name, [name])))
    ]
    assert unbounded == []
