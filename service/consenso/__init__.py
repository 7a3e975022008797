"""Consenso: a soft interlocking for Italian stations and level crossings. It is not certified.

A plant file describes the track. `plant` reads it, `logic` applies the rules to it, and the result
is an image: a ladder program, which `kernel` defines and runs. `controller` scans that program
against the field, and `gateway` shows it to people and other programs. `assurance` proves and
tests it. Each of these packages imports only from those below it: docs/architecture.md has the map.

The names in `consenso.api` are public. Everything else may change between releases.
"""
