"""EQP-9: an overlap that swings.

What all the overlaps of a route share is locked and proved as for any route. The rest is here.
`overlap` chooses one when the route is set, holds it, and swings it. `rivals` is what that asks of
other routes and of the points' own commands, and `conditions` what it asks of the signal. `works`
joins them for a whole plant.
"""
