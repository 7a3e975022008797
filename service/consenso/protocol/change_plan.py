"""How any state of one program passes to another. `controller.change` makes and applies it."""

from __future__ import annotations

from msgspec import Struct

from consenso.base.reasons import Reason

NEW = -1
"""In place of the old slot or timer of one that only the new program has."""

Alternatives = tuple[tuple[int, ...], ...]
"""A condition on the old relays. It holds if all the literals of any one alternative do. A literal
is twice a slot, plus one if the relay must be dropped."""


class PlannedUse(Struct, frozen=True, array_like=True):
    """One way in which something that changes can be in use."""

    when: Alternatives
    reason: Reason
    area: str
    holds: tuple[int, ...] | None
    """What a start picks up for it, beside its area's relays. None if a start ignores it."""


class PlannedLoss(Struct, frozen=True, array_like=True):
    """A restriction for which the new program has no place."""

    when: Alternatives
    element: str
    """`Area/Kind/Id`."""
    restriction: str
    """The indication that shows it."""
    area: str
    holds: tuple[int, ...]
    """The relays that hold what it barred, and the new elements that may have taken its place."""


class PlannedArea(Struct, frozen=True, array_like=True):
    """The relays of the new program that are picked up for trouble in a station or on a line."""

    holds: tuple[int, ...]
    """Those that hold its new and changed elements."""
    lost_alarms: tuple[int, ...]
    unresumed: Alternatives
    """An earlier change has left an alarm standing here."""
    new_holds: tuple[int, ...]
    """Those that then hold its new elements, which may be what was held, under other names."""


class ChangePlan(Struct, frozen=True, kw_only=True):
    old_fingerprint: str
    """As the journal records it. The plan fits no other state."""
    new_fingerprint: str
    slots: tuple[int, ...]
    """For each relay of the new program, its slot in the old one, or NEW."""
    timers: tuple[int, ...]
    """Likewise, for each timer."""
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    """Elements, as `Area/Kind/Id`. The rewired are among the changed."""
    uses: tuple[PlannedUse, ...] = ()
    losses: tuple[PlannedLoss, ...] = ()
    areas: dict[str, PlannedArea] = {}
    held_alarms: dict[int, tuple[int, ...]] = {}
    """For each relay that holds an element, the alarms that must be up with it."""
    new_restrictions: dict[str, int] = {}
    """By name, the new relays that would hold a restriction which an earlier change lost."""
    is_reshared: bool = False
    """This daemon gains or loses track that another one ran, whose state it cannot know."""
