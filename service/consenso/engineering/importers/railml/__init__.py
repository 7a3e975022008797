"""Reads railML 3: its topology at the micro level, what stands on it, and its routes.

`reader` runs the steps, which fill in a `Network`. `document` gives the XML tree. `lengths`,
`mileage` and `measures` turn railML's several ways of giving a place into metres along a track.
`topology` finds the links and junctions. `equipment`, `signals` and `limits` read what stands on
the track, and `interlocking` reads the routes.

Almost everything in railML is optional, and each program that exports it fills in other parts. So
every step tries several ways to learn a fact, and notes what it had to assume. `unread` then notes
what the file holds that no step took, so that nothing is lost in silence.
"""
