"""A dispatcher that keeps simulated trains moving, for the demo, the random test and the soak.

It has no safety role. It reads indications and gives ordinary commands, and the interlocking
judges each. `paths` finds the ways through the plant, and `entrances` the places where trains may
appear. `dispatcher` sets one route at a time ahead of each train, and only if every train could
still leave. `errands` are the other keys that a departure may need first. `shunting` has the
jobs that it gives a train now and then.
"""
