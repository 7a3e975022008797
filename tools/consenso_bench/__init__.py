"""The benchmarks behind `python -m consenso.bench`.

`choices` turns the flags into jobs, and `run` gives each job a fresh process and a plant from
`plants` or `large_station`. `targets` holds the figures against their limits, and `report` prints
both.

Some jobs need no sockets, and count processor time: `offline`, `burst`, `against_c`,
`against_pyrung` and `proving`. The others run a real daemon in a `rig`, with I/O modules, a broker
and clients around it, and time it by the wall clock: `live` for this version, and `release` for
the last one. The rig shares the cores with what it measures, so it reports its own share of them.
"""
