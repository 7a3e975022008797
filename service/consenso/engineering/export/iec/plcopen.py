"""A unit as a project in PLCopen TC6 XML 2.01, with one cyclic task that runs it."""

from __future__ import annotations

from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from consenso.engineering.export.iec.unit import PlcVariable, ProgramUnit, Scope, Spelling

NAMESPACE = "http://www.plcopen.org/xml/tc6_0201"
XHTML = "http://www.w3.org/1999/xhtml"
_LISTS = {Scope.INPUT: "inputVars", Scope.OUTPUT: "outputVars", Scope.LOCAL: "localVars"}
_ELEMENTARY = ("BOOL", "INT", "UDINT")


def write_plcopen(unit: ProgramUnit, *, period_ms: int, version: str, created: datetime) -> bytes:
    spelling = Spelling(unit)
    project = Element("project", {"xmlns": NAMESPACE, "xmlns:xhtml": XHTML})
    SubElement(
        project,
        "fileHeader",
        companyName="Consenso",
        productName="Consenso",
        productVersion=version,
        creationDateTime=created.isoformat(timespec="seconds"),
    )
    grids = _nest(SubElement(project, "contentHeader", name=unit.name), "coordinateInfo")
    for language in ("fbd", "ld", "sfc"):
        SubElement(_nest(grids, language), "scaling", x="1", y="1")

    types = _nest(project, "types")
    _nest(types, "dataTypes")
    pou = SubElement(_nest(types, "pous"), "pou", name=spelling.program, pouType="program")
    interface = _nest(pou, "interface")
    for block in unit.blocks:
        variables = _nest(interface, _LISTS[block.scope])
        for variable in block.variables:
            _declare(variables, spelling.of[variable.key], variable)
    _nest(pou, "body", "ST", "xhtml:p").text = "\n".join(spelling.body()) + "\n"
    _nest(pou, "documentation", "xhtml:p").text = "\n".join(unit.notes)

    configurations = _nest(project, "instances", "configurations")
    configuration = SubElement(configurations, "configuration", name="Config0")
    resource = SubElement(configuration, "resource", name="Res0")
    task = SubElement(resource, "task", name="Scan", interval=f"T#{period_ms}ms", priority="1")
    SubElement(task, "pouInstance", name="Interlocking", typeName=spelling.program)
    indent(project)
    document: bytes = tostring(project, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _nest(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent


def _declare(variables: Element, identifier: str, variable: PlcVariable) -> None:
    element = SubElement(variables, "variable", name=identifier)
    if variable.address:
        element.set("address", variable.address)
    if variable.type in _ELEMENTARY:
        _nest(element, "type", variable.type)
    else:
        _nest(element, "type", "derived").set("name", variable.type)
    if variable.initial:
        _nest(element, "initialValue", "simpleValue").set("value", variable.initial)
    if variable.comment:
        _nest(element, "documentation", "xhtml:p").text = variable.comment
