"""A report of a change, as JSON and as lines for people."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.engineering.differences.facts import Topic
from consenso.engineering.differences.report import ChangeReport, ComparedPlant, Difference
from consenso.engineering.sheets.trials import CheckSheet
from consenso.plant.fixed_order import named_by_order

TITLES = {
    Topic.PLANT: "Plant file",
    Topic.ROUTE: "Routes",
    Topic.LOCKING: "Locking",
    Topic.CONFLICT: "Conflicts",
    Topic.TIME: "Times",
    Topic.LOGIC: "Rungs",
    Topic.WIRING: "Wiring",
    Topic.NODE_ID: "OPC UA NodeIds",
    Topic.ADDRESS: "SCADA Modbus addresses",
}
NO_CHANGE = "No change."


class ReportLine(NamedTuple):
    verb: str
    element: str
    name: str
    old: str
    new: str


def report_record(report: ChangeReport) -> dict[str, object]:
    def version(own: ComparedPlant) -> dict[str, object]:
        image = own.image
        named = {"file": own.file, "plant": image.name, "area": image.area}
        return {**named, "fingerprint": image.fingerprint, "map_id": image.server_map().identity()}

    lists = {name: getattr(report, name) for name in ("added", "removed", "changed", "reordered")}
    return {
        "old": version(report.old),
        "new": version(report.new),
        **{name: [difference.record() for difference in own] for name, own in lists.items()},
        "must_be_idle": list(report.must_be_idle),
        "retest": {
            "sheets": {sheet.subject.path: sheet.size for sheet in report.sheets},
            "terminals": [own.element.member(own.name) for own in report.terminals if own.element],
            "by_hand": [ref.path for ref in report.uncovered],
        },
        "warnings": list(warnings(report)),
    }


def versions(report: ChangeReport) -> Iterator[str]:
    for label, own in (("Old", report.old), ("New", report.new)):
        image = own.image
        share = f", station {image.area}" if image.area else ""
        map_id = image.server_map().identity()
        yield f"{label}: {own.file}{share}, fingerprint {image.fingerprint}, map id {map_id}"


def lines_by_topic(report: ChangeReport) -> dict[Topic, list[ReportLine]]:
    """An element's NodeIds come or go together, so they share a line."""
    lines: dict[Topic, list[ReportLine]] = {topic: [] for topic in Topic}
    for verb, own in (
        ("added", report.added),
        ("removed", report.removed),
        ("changed", report.changed),
    ):
        members: dict[Ref, list[str]] = defaultdict(list)
        for difference in own:
            if difference.topic is Topic.NODE_ID and difference.element and verb != "changed":
                members[difference.element].append(difference.name)
            else:
                lines[difference.topic].append(_line(verb, difference))
        for ref, names in members.items():
            values = ("", ", ".join(names)) if verb == "added" else (", ".join(names), "")
            lines[Topic.NODE_ID].append(ReportLine(verb, ref.member(""), "", *values))
    return {topic: own for topic, own in lines.items() if own}


def _line(verb: str, difference: Difference) -> ReportLine:
    old, new = ("" if text is None else text or "none" for text in difference[-2:])
    return ReportLine(verb, str(difference.element or ""), difference.name, old, new)


def warnings(report: ChangeReport) -> Iterator[str]:
    if report.plan.is_reshared:
        yield "The daemon gains or loses track that another runs, so it cannot be reloaded."
    before, after = named_by_order(report.old.plant), named_by_order(report.new.plant)
    for name, order in before.items():
        if order != after.get(name) and sorted(order) == sorted(after.get(name, ())):
            yield (
                f"{', '.join(map(str, order))} stood in that order, and a wire or key of {name} is "
                "named after the first. Put the order back, and it keeps its name."
            )
    for topic, what, pin in (
        (Topic.WIRING, "terminals or modules", "a wiring list, and give each area its modules"),
        (Topic.ADDRESS, "SCADA Modbus addresses", "modbus_map"),
    ):
        if count := sum(own.topic is topic for own in report.reordered):
            yield (
                f"The plant is the same, but {count} {what} follow the file's order and have "
                f"moved. Put the order back, or first pin the old file's with {pin}."
            )
        elif count := sum(own.topic is topic for own in report.changed):
            yield f"{count} {what} have moved."


def consequences(report: ChangeReport) -> dict[str, list[str]]:
    """Each under its heading. What does not apply is left out."""
    lists = {
        "Must be idle for a reload": [
            f"{name} and its line" if "in-use-line" in codes else name
            for name, codes in report.must_be_idle.items()
        ],
        "Retest with 'consenso sheets NEW --since OLD'": list(map(_tests, report.sheets)),
        "Check the wires with 'consenso checkout NEW'": list(
            dict.fromkeys(own.element.path for own in report.terminals if own.element)
        ),
        "Retest by hand, since no sheet works them": [ref.path for ref in report.uncovered],
    }
    return {heading: own for heading, own in lists.items() if own}


def _tests(sheet: CheckSheet) -> str:
    return f"{sheet.subject} ({sheet.size} test{'s' * (sheet.size > 1)})"
