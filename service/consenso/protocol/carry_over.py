"""How a state that an earlier release saved fits the program that is about to run."""

from typing import NamedTuple

NEW_RELAY = -1


class CarryOver(NamedTuple):
    """The launcher works it out with the rules, so that the controller needs none."""

    fingerprint: str
    """That of the earlier program, as its journal has it. It fits no other state."""
    slots: tuple[int, ...]
    """For each relay of the new program, its slot in the earlier one, or NEW_RELAY."""
