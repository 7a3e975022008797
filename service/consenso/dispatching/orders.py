"""What people can tell the CTC. A train is named by its number, and a place as in the timetable."""

from __future__ import annotations

from typing import Literal

from consenso.protocol.fields import Tagged, Text


class Hold(Tagged, frozen=True):
    """No departure is set for the train at that station, or with none named at its next signal."""

    train: Text
    station: Text = ""
    held: bool = True
    """False lets it go again."""


class ChangeTrack(Tagged, frozen=True):
    train: Text
    station: Text
    track: Text = ""
    """Empty leaves the choice to the CTC again."""


class FixMeet(Tagged, frozen=True):
    """Two trains that run toward each other are to meet at that station."""

    train: Text
    other: Text
    station: Text = ""
    """Empty leaves the choice to the CTC again."""


class FixOrder(Tagged, frozen=True):
    """The train is to leave that station before the other."""

    train: Text
    other: Text
    station: Text = ""
    """Empty leaves the choice to the CTC again."""


class SwitchAutomatic(Tagged, frozen=True):
    """Switching it on also lets the CTC set again what a person cancelled there."""

    scope: Literal["train", "signal", "station"]
    name: Text
    """A number, a signal as `Area/Id`, or a station."""
    on: bool


class Describe(Tagged, frozen=True):
    """Enters a number in a berth, in place of any that is there."""

    berth: Text
    """Its signal, as `Area/Id`."""
    number: Text


class Renumber(Tagged, frozen=True):
    train: Text
    number: Text


class Erase(Tagged, frozen=True):
    """Removes a number from its berth. For a train that has not started, it cancels the train."""

    train: Text


class ExpectLate(Tagged, frozen=True):
    """Word has come that the train will start, or leave its next stop, this late."""

    train: Text
    delay_s: float


class Offer(Tagged, frozen=True):
    """A train is ready to come from the depot or over the boundary, and asks for room.

    Once it can be received, its state is `called`, and its berth is kept for it. A train that is
    not in the timetable names that berth, and runs to the nearest way out of the plant.
    """

    train: Text
    berth: Text = ""
    length: float = 100.0
    by: tuple[Text, ...] = ()
    """Routes that such a train is to prefer, as `Area/Routes/Id`."""
    offered: bool = True
    """False takes the offer back."""


Order = (
    Hold
    | ChangeTrack
    | FixMeet
    | FixOrder
    | SwitchAutomatic
    | Describe
    | Renumber
    | Erase
    | ExpectLate
    | Offer
)
