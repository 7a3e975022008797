"""The relays by which a change of plant holds what it touched (GEN-3).

No rung picks them up. They are up in the state that a change hands over, until the Resume key.
"""

UNCHECKED = "Unchecked"
"""Of a route, points, a line track or a crossing."""
PARTS_HELD = "PartsHeld"
RESTRICTION_LOST = "RestrictionLost"
"""These two are alarms of a station's controller."""
