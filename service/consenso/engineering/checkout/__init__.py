"""I/O checkout: a person and this program walk the wiring list against the real modules.

The interlocking is stopped, and nothing here knows its rules. For an input, the person makes the
equipment say yes and then no, and we see which channel followed (`inputs`). For an output, we
raise that one channel for a moment, and the person and the inputs say what worked (`outputs`).
`walk` takes the terminals in turn. Each result goes into the `record` at once, and that file is
also how a later walk knows where to go on.

Two things must never happen: writing to a module that a daemon drives, and leaving an output up.
`live_modules` is the only file that talks Modbus, and it answers for the second. `other_masters`
has the signs of the first. Modbus cannot be asked who else is connected, so they are only signs.
"""
