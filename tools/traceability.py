"""Writes docs/rules.md from the catalogue, the source, the scenarios and the tests."""

import ast
import re
from collections import Counter, defaultdict
from pathlib import Path

import yaml

from consenso.logic.rules.catalogue import GROUPS

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "service" / "consenso"
RULE_ID = re.compile(r"[A-Z]{3}-\d+")

INTRODUCTION = """\
# Rules

Rungs, refusals, alarms, findings, scenarios and proofs name their rule by these ids. *Practice*
marks what the circulars assume but do not state; its times are [settings](plant.md#practice).
[Limits](limits.md) says what the rules do not cover.

`make reference` writes this page. The functions are those that name the rule, under
`service/consenso/`. `consenso test config/scenarios --match PLA-8` runs a rule's scenarios."""


def _functions(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node


def _literals(node):
    return [inner.value for inner in ast.walk(node) if isinstance(getattr(inner, "value", 0), str)]


def rule_functions():
    """Those that give the rule to a rung, a guard or a finding; or else that cite it."""
    naming, citing = defaultdict(list), defaultdict(list)
    for package in ("logic/rules", "plant", "kernel", "controller", "dispatching"):
        for path in sorted((SOURCE / package).rglob("*.py")):
            module = path.relative_to(SOURCE).with_suffix("").as_posix()
            for name, node in _functions(path):
                for text in dict.fromkeys(_literals(node)):
                    if RULE_ID.fullmatch(text):
                        naming[text].append(f"{module}.{name}")
            for rule in dict.fromkeys(RULE_ID.findall(path.read_text(encoding="utf-8"))):
                citing[rule].append(module)
    return {rule: naming[rule] or citing[rule] for rule in {*naming, *citing}}


def scenarios():
    found = defaultdict(Counter)
    for path in sorted((ROOT / "config" / "scenarios").glob("*.yaml")):
        data = yaml.load(path.read_text(encoding="utf-8"), yaml.CBaseLoader)
        for rule in (rule for scenario in data["scenarios"] for rule in scenario.get("rules", ())):
            found[rule][path] += 1
    return found


def check_tests():
    """The test files of the design checks, the restart and the CTC that name each rule."""
    found = defaultdict(list)
    for folder in ("plant", "controller/journal", "dispatching"):
        for path in sorted((ROOT / "tests" / folder).glob("test_*.py")):
            for rule in dict.fromkeys(RULE_ID.findall(path.read_text(encoding="utf-8"))):
                found[rule].append(path)
    return found


def _link(path):
    return f"[{path.stem}](../{path.relative_to(ROOT).as_posix()})"


def page():
    functions, shown, tested = rule_functions(), scenarios(), check_tests()
    parts = [INTRODUCTION]
    for group in GROUPS:
        rows = ["| Rule | Section | Requires | Functions | Shown by |", "|---|---|---|---|---|"]
        for id_, rule in group.rules.items():
            evidence = [f"{_link(path)} ({count})" for path, count in shown[id_].items()]
            evidence += map(_link, tested[id_] if rule.check or not evidence else ())
            code = ", ".join(f"`{name}`" for name in functions.get(id_, ()))
            cells = (id_, rule.section or "practice", rule.requires, code, ", ".join(evidence))
            rows.append(f"| {' | '.join(cells)} |")
        readings = [
            f"- **{i}** {text}" for i, entry in group.rules.items() for text in entry.readings
        ]
        parts += [f"## {group.title}", group.source, "\n".join(rows)]
        parts += ["Our readings:", "\n".join(readings)] if readings else []
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(page(), end="")
