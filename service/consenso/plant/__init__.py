"""A plant: its track as a graph, and all that follows from the track.

`model.parse_plant` tells the story. The file is checked against `schema`, and `survey` joins its
tracks into a `Layout`. Walking that graph gives the `blocks` of the lines and the `routes` of the
stations, each with its overlap and its flanks. Comparing the routes gives their `conflicts`, and
measuring along the track gives the times of the level `crossings`.

A mistake in the file is reported with its line, through `source`, and the work goes on as far as
it can, so that the user sees every mistake at once. What is well formed but unwise is left to
`checks`. Nothing here knows of relays: the package `logic` makes the rungs from a `Plant`.
"""
