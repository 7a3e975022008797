"""The part of OSRD's RailJSON that an interlocking has a use for, in its several versions."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal

from pydantic import (
    AliasChoices,
    AliasPath,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from consenso.engineering.importers.network import MAX_TRACK_M

# Early versions refer to an object by {"id": ..., "type": ...}.
Reference = Annotated[str, BeforeValidator(lambda v: v.get("id") if isinstance(v, dict) else v)]
Sense = Literal["START_TO_STOP", "STOP_TO_START"]


def _or_none(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    try:
        return validate(value)
    except ValidationError:
        return None


DISPENSABLE = WrapValidator(_or_none)
"""Marks a field that we can do without: a wrong value becomes None, and the item is still read."""


def _or_nan(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    return math.nan if (speed := _or_none(value, validate)) is None else speed


MetresASecond = Annotated[float, Field(le=1000), WrapValidator(_or_nan)]
"""A speed. A wrong one becomes NaN, so that the other speeds of its section are still read."""


class Item(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True, extra="allow")


class Named(Item):
    id: str
    name: Annotated[str | None, DISPENSABLE] = Field(
        None,
        validation_alias=AliasChoices(
            "name",
            AliasPath("extensions", "identifier", "name"),
            AliasPath("extensions", "sncf", "label"),
            "label",
        ),
    )


class Located(Item):
    track: Reference
    position: float


class Range(Item):
    track: Reference
    begin: float
    end: float
    directions: object = Field(None, alias="applicable_directions")


class TrackSection(Named):
    length: float = Field(ge=0, le=MAX_TRACK_M)


class Endpoint(Item):
    track: Reference
    endpoint: Literal["BEGIN", "END"]


class RailJsonLink(Named):
    src: Endpoint
    dst: Endpoint


class RailJsonConnection(Item):
    src: str
    dst: str


class SwitchType(Named):
    groups: dict[str, list[RailJsonConnection]]


class Switch(Named):
    type: Reference = Field(validation_alias=AliasChoices("switch_type", "track_node_type"))
    ports: dict[str, Endpoint]
    group_change_delay: Annotated[float | None, Field(le=3600), DISPENSABLE] = None


class RailJsonWaypoint(Named, Located):
    pass


class LogicalSignal(Item):
    settings: dict[str, Any] | None = None


class RailJsonSignal(Named, Located):
    direction: Sense
    logical_signals: Annotated[list[LogicalSignal] | None, DISPENSABLE] = None


class Parts(Named):
    """An operational point, or a level crossing."""

    parts: list[Located]


class SpeedSection(Named):
    speed_limit: MetresASecond | None = None
    speed_limit_by_tag: dict[str, MetresASecond | None] | None = None
    track_ranges: list[Range] = []
    on_routes: list[str] | None = None


class RouteEnd(Item):
    type: Literal["Detector", "BufferStop"]
    id: str


class RailJsonRoute(Named):
    entry_point: RouteEnd
    exit_point: RouteEnd
    entry_point_direction: Sense = Field(
        validation_alias=AliasChoices("entry_point_direction", AliasPath("path", 0, "direction"))
    )
    groups: dict[str, str] = Field(
        {}, validation_alias=AliasChoices("switches_directions", "track_nodes_directions")
    )


def _type(**groups: str) -> SwitchType:
    pairs = {name: [pair.split("-") for pair in text.split()] for name, text in groups.items()}
    return SwitchType(
        id="",
        groups={
            name: [RailJsonConnection(src=a, dst=b) for a, b in own] for name, own in pairs.items()
        },
    )


# The straight roads come first.
BUILT_IN_TYPES = {
    "link": _type(STATIC="A-B"),
    "point_switch": _type(A_B1="A-B1", A_B2="A-B2"),
    "crossing": _type(STATIC="A1-B1 A2-B2"),
    "single_slip_switch": _type(STATIC="A1-B1 A2-B2", A1_B2="A1-B2"),
    "double_slip_switch": _type(A1_B1="A1-B1", A2_B2="A2-B2", A1_B2="A1-B2", A2_B1="A2-B1"),
}
