"""The random test, with the program changed again and again under its traffic.

One simulated railway stands for the whole run, and its programs take turns. So the plants may
differ in their times, locking and wiring, and one may leave out what another has, as a plant does
before a siding is brought into use. The largest of them is the ground.

`bench` changes the program as a daemon does: at rest, only if nothing that changes is in use, and
with the state carried by name. For a moment the old program runs on beside the new one, and an
output of an untouched element must not differ between them.

The simulator watches for hazards as ever. `monitor` also holds every scan against the safety
properties that `consenso prove` states for the program that is running. Those have memories, such
as that a train was seen. Each program's monitor therefore watches the whole run, even while
another program has its turn, so a reload that forgot something would be found out.

`run` is the random test's own loop, with a desk that asks for a reload now and then.
"""
