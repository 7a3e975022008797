"""`consenso ctc`: the CTC's core, joined to running daemons, a clock, a disk and its users.

    daemons <-OPC UA-> uplinks <-> control room -> picture -+-> server <-OPC UA-> panel
                                        |                   '-> publisher -MQTT-> boards
                                      store

Every decision is made in `consenso.dispatching`, which does no I/O. The `control_room` gives that
core the indications that each daemon's `uplink` has heard, in the order of their scans. It writes
the core's state to the `store`, and only then passes its commands on. So whenever the process is
killed, the store knows of every command that went out. An uplink is an ordinary OPC UA session
with a user's rights: the interlocking checks each command, and does not notice when it ends.

The core's clock is POSIX time, so it runs on through midnight and changes of the clocks. `bookings`
reads each service day as it comes near, and hands the core its trains a few hours ahead.

What the core knows is drawn up as one `picture` of plain data, from which `boards` picks the trains
of each stop. `server` and `publisher` serve both, and the server also takes the dispatcher's
`orders`. `remote` is its client, for the panel and the command line. `service` starts all of this,
and starts it afresh when the daemons have taken a new plant file.
"""
