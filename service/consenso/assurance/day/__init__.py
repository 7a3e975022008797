"""A whole day of a timetable in virtual time: the CTC, the real program and the simulator.

`rig` wires the program to the simulator, and leaps from one event to the next. An event is a train
passing a detector, a machine reaching its end, a timer of the program, or something that the CTC or
a driver has waited for. Every scan that could change anything is run, at the daemon's scan period.

`run` is the day itself. The CTC is given the indications that change, as it would be over OPC UA,
and its commands go to the program. It never sees the simulator, and is not told of delays. All that
passes between the two is the depot's telephone: a train is offered when it is ready, and put on the
track when the CTC has called it.

`upsets` draws the delays and faults from a seed. The CTC uses no sealed key, so after a fault the
`attendant` frees what is left locked. `logbook` notes what really happened on the ground, `report`
sums that up, and `graph` draws it against the plan.
"""
