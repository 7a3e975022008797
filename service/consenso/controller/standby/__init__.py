"""A hot-standby pair: two daemons for one plant, of which one drives the field.

Nothing here is imported unless the daemon is started with `--etcd`. docs/standby.md is the manual.

There are three questions. The first is who may drive the field. `succession` answers it, from the
`roster` in etcd and from the promises that the two daemons exchange. It is a state machine with no
I/O, and the file to read first. `cluster` and `etcd` carry its reads and swaps.

The second is how the standby learns what the active daemon knows. It is given the state once,
and from then on whatever goes into each scan (`stream`, over `wire`). It runs the same scan, checks
that it has the same relays, and writes its own journal (`mirrored`). `leading` is the active end of
that, and `following` the other. The active daemon counts a scan as durable only when the standby
has stored it too, so all that waited for the disk now waits for both.

The third is what happens when the parts change. `paired_daemon` follows until it may write, and
then drives until it may not. A takeover carries on from the last scan, with the outputs that stand
in the field and a clock that has left out the gap. If anything is in doubt, it is a restart.
`switchover` hands over on purpose, `redundancy` says why there is none, and `herald` tells of it.
"""
