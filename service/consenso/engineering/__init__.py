"""An engineer's tools: import, tables, diagrams, exports, schemas and commissioning.

None takes part in running a plant. `importers` makes a plant file from
another program's layout, and `schemas` helps an editor to complete and check one.

The others show a plant in the forms that engineers know: `tables` as a control table, `diagram` as
a track diagram, `ladder_drawing` as relay circuits, and `export` in the formats of other tools.
Each derives its output from the plant, or from the same rungs that the daemon runs, so there is no
second description to keep in step.

Three serve to commission a plant. `differences` says what a change does, `sheets` lists the tests
of each route and crossing, and `checkout` tests each wire against the real I/O modules.
"""
