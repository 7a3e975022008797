"""An ordinary OPC UA client of a running plant, with its user's rights. It needs no plant file.

`session.open_session` connects, with the security that `connecting` chooses, and browses the server
to learn what it offers. A `Session` then reads, subscribes, commands and acknowledges. The command
line, the panel and the demo all use it, and `operations` adds the names that a user types.

Every command goes with an id, so that `commands` can find out what became of one whose answer was
lost. A daemon of an earlier release has no ids and no reason codes. The client sees that from the
nodes, and then calls the elements' own methods, and gives each message the code `verbatim`.

A target may hold both addresses of a hot-standby pair. The session then follows the active daemon
by itself (`links`), with its subscriptions (`resuming`) and its commands. A program that is given
the addresses of several stations learns from `pairs` which of them belong together.
"""
