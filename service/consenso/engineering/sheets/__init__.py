"""Test sheets: for each route and crossing, each condition to break and the result to expect.

A new interlocking is tested against its control table, one entry at a time. The tester sets a
route, breaks one thing that the table says it needs, and sees the signal go to stop. These sheets
list those tests. What they expect comes from the plant model alone, and never from the rungs, so a
wrong rung cannot write a sheet that agrees with it.

A test is a list of scenario steps (`trials`), whether it ends up on paper or in a scenario file.
`words` tells a person what each step means on the ground, so the two cannot drift apart.

`setting` knows how to get a route's signal to clear, with every consent that it needs.
`route_conditions` and `route_locking` write a route's tests from there, and `crossing_alarms` and
`crossing_passage` a crossing's. `compiling` gathers them into sheets, and keeps those that a change
needs. `forms` and `page` write the sheets out.
"""
