"""A day's timetable held against the track, before any train runs.

The plan is the CTC's own: what it would do if every train were on time. `plan` puts its tracks and
meets beside the booked times. `objections` says where the track cannot do what is booked. The CTC
runs such a timetable all the same, and the trains are late.
"""
