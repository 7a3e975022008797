"""Scenario outcomes as JUnit XML, for CI servers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from consenso.assurance.scenario.runner import Outcome


def to_junit(outcomes: Sequence[Outcome]) -> bytes:
    root = Element("testsuites", _totals(outcomes))
    for file, group in itertools.groupby(outcomes, key=lambda outcome: _legal(outcome.file)):
        in_file = list(group)
        suite = SubElement(root, "testsuite", _totals(in_file), name=file)
        for outcome in in_file:
            case = SubElement(suite, "testcase", classname=file, name=_legal(outcome.name))
            properties = SubElement(case, "properties")
            SubElement(properties, "property", name="rules", value=" ".join(outcome.rules))
            if failure := outcome.failure:
                message = _legal(f"expected {failure.expected}, got {failure.actual}")
                SubElement(case, "failure", message=message).text = _legal(outcome.explain())
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n"


def _totals(outcomes: Sequence[Outcome]) -> dict[str, str]:
    failures = sum(not outcome.passed for outcome in outcomes)
    return {"tests": str(len(outcomes)), "failures": str(failures), "errors": "0"}


def _legal(text: str) -> str:
    """XML cannot hold most control characters, even escaped."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", "\N{REPLACEMENT CHARACTER}", text)
