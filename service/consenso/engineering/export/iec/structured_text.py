"""A unit as one file of Structured Text."""

from __future__ import annotations

from consenso.engineering.export.iec.unit import PlcVariable, ProgramUnit, Spelling, comment


def write_structured_text(unit: ProgramUnit) -> bytes:
    spelling = Spelling(unit)
    lines = [*map(comment, unit.notes), "", f"PROGRAM {spelling.program}"]
    for block in unit.blocks:
        lines += ["", comment(block.title), block.scope]
        lines += [_declaration(spelling.of[variable.key], variable) for variable in block.variables]
        lines.append("END_VAR")
    lines += ["", *spelling.body(), "", "END_PROGRAM", ""]
    return "\n".join(lines).encode("ascii")


def _declaration(identifier: str, variable: PlcVariable) -> str:
    place = f" AT {variable.address}" if variable.address else ""
    initial = f" := {variable.initial}" if variable.initial else ""
    remark = f" {comment(variable.comment)}" if variable.comment else ""
    return f"    {identifier}{place} : {variable.type}{initial};{remark}"
