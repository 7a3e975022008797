"""The CTC's hour: a daemon for each station, trains by timetable, and a CTC that is killed.

`railway` starts the real commands: a simulator that follows the timetable by itself, the daemons,
and `consenso ctc`. The CTC and the simulator share nothing but the timetable's file and the clock.
`describing` holds the CTC's berths against where the simulator's trains really are. `run` kills the
CTC while trains are moving, leaves it dead while they go on, and reports.
"""
