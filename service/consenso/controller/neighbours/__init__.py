"""The link between the daemons of neighbouring stations. docs/areas.md gives the protocol.

After each scan a station tells each neighbour the few relays that the neighbour's rungs read, and
any commands that the neighbour must decide (`news`, `errands`). Every message holds all of that,
so a lost one needs no repair. It is cut into frames that vouch for themselves (`frames`), and
written over Modbus (`carrier`).

The receiver believes a message only while it is fresh (`freshness`). With nothing fresh, every
relay from that neighbour reads 0, which the rungs treat as the restrictive case. `neighbour` joins
these parts for one link and does no I/O. `neighbourhood` has all of a station's links.
"""
