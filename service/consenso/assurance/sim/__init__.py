"""The simulator: track, physics and faults. It knows none of the rules, only the I/O terminals.

`world.World` is the whole railway, and has no clock of its own. It is given the outputs, is stepped
by some seconds, and shows the inputs that the equipment would then give. `ground` holds that
equipment as it stands: points, signal heads, axle counters and crossing posts, each with its
`faults`. `trains` move over it: a `driver` reads the `road` ahead and picks a speed, and `running`
takes the train past what it reaches. A `keeper` works each attended crossing.

After each step `hazards` looks at where things physically are, for a collision, a derailment or a
train on an open crossing. It shares nothing with the rules, so it can catch a mistake in them.

Scenarios and the random test step the world in virtual time. `consenso sim` steps it in real time,
with `remote_io` serving it as Modbus modules. Both steer it with the same `instructions`.

`timetabled` drivers call at `platforms` and keep time, and in real time the `depot` brings their
trains. A whole day is too long to step through, so `leaping` moves the same world from one event to
the next, by the exact `motion` of each train and the `footprints` that it leaves on the detectors.
"""
