"""Where each terminal is, as the image holds it.

A terminal is one wire of an element, such as a signal's Proceed. A `Module` is the box that the
wire goes to, and says how to reach that box. A `Channel` is the place in the box: a table, an
address, and perhaps a bit of a register. `ModuleWiring` puts the three together for one module.

One real module can have a name in each area that it serves, and `by_device` joins those names.
`server_map` lays out the daemon's own Modbus server, where SCADA reads and a PLC pushes. A `Pin`
holds one of its addresses still while the plant grows.

All of this is plain data. `logic.wiring` works it out from the plant file and the wiring list, and
`controller.field` and the simulator talk Modbus by it. Addresses count from 0, as on the wire.
"""
