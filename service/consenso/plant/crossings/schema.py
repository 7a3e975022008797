"""A level crossing in the plant file. docs/crossings.md is its reference."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Field, PlainValidator

from consenso.base.files.validation import Entry
from consenso.base.files.values import At, Id, Names, Position, Seconds, YesNo, parse_position
from consenso.base.keywords import Keyword, choose
from consenso.base.problems import Mistake
from consenso.plant.keywords import Direction


class Working(Keyword):
    AUTOMATIC = "automatic"
    ATTENDED = "attended"
    HALF_BARRIERS = "half_barriers"
    TIMETABLE = "timetable"
    ON_SIGHT = "on_sight"


class Regime(Keyword):
    SIGNAL = "signal"
    INTESO = "inteso"
    AUTOMATIC_ANNOUNCEMENT = "automatic_announcement"


class Wiring(Keyword):
    SPL8 = "SPL8"
    SPL9 = "SPL9"


class Link(Keyword):
    """What ties the barriers to the signal (PRO-3, PRO-4)."""

    SAFETY = "safety"
    SAME_AGENT = "same_agent"
    IN_SIGHT = "in_sight"
    NONE = "none"


def _places(value: Any) -> Position | dict[str, Position]:
    if isinstance(value, dict) and value:
        return {track: parse_position(at) for track, at in value.items()}
    return parse_position(value)


def _regimes(value: Any) -> Regime | dict[Direction, Regime]:
    def regime(word: Any) -> Regime:
        if not isinstance(word, str):
            raise Mistake(
                "a regime is one word", "Write 'inteso', or '{up: signal, down: inteso}'."
            )
        return Regime(choose(word, list(Regime), "regime"))

    if not isinstance(value, dict):
        return regime(value)
    return {Direction(choose(k, list(Direction), "direction")): regime(v) for k, v in value.items()}


_PLACES = PlainValidator(_places, json_schema_input_type=At | dict[str, At])
_REGIMES = PlainValidator(_regimes, json_schema_input_type=Regime | dict[Direction, Regime])


class TreadleEntry(Entry):
    track: str
    at: At
    direction: Direction


class CrossingEntry(Entry):
    at: Annotated[Position | dict[str, Position], _PLACES]
    working: Working = Working.AUTOMATIC
    group: Id = "PLL"
    warning: Annotated[Seconds, Field(ge=5)] | None = None
    prolonged_closure: Annotated[Seconds, Field(gt=0)] | None = None
    lights_hold_signal: YesNo = False
    manual_working: YesNo = False
    attendance_panel: YesNo = False
    tv: Names = []
    regime: Annotated[Regime | dict[Direction, Regime], _REGIMES] = Regime.SIGNAL
    wiring: Wiring = Wiring.SPL8
    link: Link = Link.SAFETY
    train_triggered: YesNo = False
    deferred: Seconds = 0.0
    remote: YesNo = False
    train_passed: YesNo = False
    on_request: YesNo = False
    road_signals: YesNo = False
    emergency_button: YesNo = False
    treadles: list[TreadleEntry] = []

    def regime_of(self, direction: Direction) -> Regime:
        regime = self.regime
        return regime.get(direction, Regime.SIGNAL) if isinstance(regime, dict) else regime


_DRIVEN = ("warning", "prolonged_closure")
_AUTOMATIC = (*_DRIVEN, "lights_hold_signal")
_ATTENDED = ("regime", "wiring", "link", "train_triggered", "deferred", "remote", "train_passed")
KEYS_ON_A_LINE = {
    Working.AUTOMATIC: (*_AUTOMATIC, "group", "manual_working", "attendance_panel", "tv", "wiring"),
    Working.ATTENDED: (*_ATTENDED, "on_request", "road_signals", "emergency_button", "treadles"),
    Working.HALF_BARRIERS: (*_DRIVEN, "treadles"),
    Working.TIMETABLE: ("remote",),
    Working.ON_SIGHT: (),
}
KEYS_IN_A_STATION = {
    Working.AUTOMATIC: _AUTOMATIC,
    Working.ATTENDED: ("link",),
    Working.TIMETABLE: (),
    Working.ON_SIGHT: (),
}
