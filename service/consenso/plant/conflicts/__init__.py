"""Which routes exclude each other, why, and until when.

Two routes may conflict on several *grounds*: they run over one section, need points in different
positions, one enters the other's overlap, and so on. A route releases its sections one by one
behind its train, so each ground lasts only until a certain section of each route is released.

The weightiest ground gives a conflict its rule and its reason. If another lasts longer, that is
kept too, as `outlasted_by`. No others matter, since sections release in order.

Most routes of a throat conflict, so a large station has a hundred thousand pairs to compare.
`footprint` therefore works out once for each route all that a comparison needs, with sets of
elements as the bits of an integer. `grounds` compares two footprints, and `comparing` picks the
pairs and makes their conflicts.
"""

from consenso.plant.conflicts.comparing import derive_conflicts
from consenso.plant.conflicts.conflict import Conflict, locking_section

__all__ = ["Conflict", "derive_conflicts", "locking_section"]
