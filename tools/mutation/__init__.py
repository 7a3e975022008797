"""Mutation testing: breaks the rungs one contact at a time, and asks what would notice.

`mutants` makes the broken programs. Only one that is more permissive than the original matters.
`stimuli` and `comparison` look for a run that shows this by simulation, and `miter` with the SAT
solver. `trial` then gives each such mutant to the proof and to the scenarios.
"""
