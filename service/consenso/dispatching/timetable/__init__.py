"""One day's trains, read from a GTFS feed or from a plain spreadsheet.

`booked` has the plain data that everything else works from. It names the plant's own stations and
halts, and counts time in seconds from the day's origin, so nothing after the readers needs to know
of stop ids, calendars or time zones.

`reading` is the way in. A feed is opened by `feed_files`, `feed_calendar` and `feed_trips` find the
trips of the day, and `gtfs` ties them to the plant. `sheet` reads a spreadsheet. Neither kind says
what becomes of a train after its last call, so `workings` decides that, on the map in `places`.
"""
