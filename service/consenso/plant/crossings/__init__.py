"""Level crossings as the plant file gives them, and what follows from their place.

`placing` puts each crossing and its treadles on the track. A crossing on a line has a `Side` for
each track and direction, which says where trains are announced and what signal protects the road.
A crossing in a station has `links` instead, to the routes that lead toward it.

`distances` holds the rules' tables of how far away those things must be for a given speed.
`report` sets the plant's own distances beside them, and `timetable` lists them for drivers.
"""
