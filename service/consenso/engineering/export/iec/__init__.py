"""A program in the terms of IEC 61131-3, written as Structured Text or as PLCopen XML.

This package knows no railway. A `unit.ProgramUnit` collects variables and statements, and turns
each rung into statements that behave as it does. `structured_text` and `plcopen` write a finished
unit in their own formats, with the same body.

Our names may hold any character, and IEC identifiers may not. So a variable goes by a key until the
unit is finished, and `identifiers` then names them all at once, so that no two clash.
"""
