"""Tools that try the CTC on real timetables.

`python -m days.infer` makes a plant for a single-track line from a GTFS feed, which has no track:
`survey` finds the stops, the distances and the loops, and `drafting` writes them as a plant file.
`python -m days` runs many days with seeded delays, each with and without regulation.
"""
