"""Scenarios: stories of trains, commands and faults, with what must be shown along the way.

`loading` reads a file and checks every step against its plant, so a misspelt name is reported
before anything runs. `runner` then plays the `steps` on a `bench`, which joins the real program
to the simulator and moves both on by one scan at a time. Time is virtual, so an hour takes
moments. Any hazard that the simulator sees fails the scenario, unless a step is waiting for it.

`forcing` is the one step that leaves the simulator out. It replays a counterexample of the proof.
"""
