"""One day's trains, read from a GTFS feed or from a plain spreadsheet.

`booked` has the plain data that everything else works from. It names the plant's own stations and
halts, and counts time in seconds from the day's origin, so nothing after the readers needs to know
of stop ids, calendars or time zones.
"""
