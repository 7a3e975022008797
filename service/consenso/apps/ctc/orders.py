"""The dispatcher's orders by name, as methods and as typed words, and who may give them."""

from __future__ import annotations

import math
import typing
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import msgspec

from consenso.base.files.values import parse_yes_no
from consenso.base.names import fold
from consenso.base.problems import Mistake, suggest
from consenso.base.reasons import Reason, reason
from consenso.dispatching.orders import Describe, Order, SwitchAutomatic
from consenso.protocol.roles import ROLE_RULE, Identity, Role

Given = str | bool | float
ORDERS: Mapping[str, type[Order]] = {kind.__name__: kind for kind in typing.get_args(Order)}


class OrderField(NamedTuple):
    name: str
    type: type[Given]
    required: bool

    @property
    def title(self) -> str:
        """As OPC UA spells an argument."""
        return self.name.title().replace("_", "")


def fields_of(kind: type[Order]) -> list[OrderField]:
    """Lists are left out. Only the random test, which runs the core itself, has a use for one."""
    return [
        OrderField(field.name, field.type if field.type in (bool, float) else str, field.required)
        for field in msgspec.structs.fields(kind)
        if typing.get_origin(field.type) is not tuple
    ]


def make_order(name: str, given: Mapping[str, Given]) -> Order:
    """Raises Mistake if the values do not fit."""
    if any(isinstance(value, float) and not math.isfinite(value) for value in given.values()):
        raise Mistake(f"{name} takes only finite numbers")
    try:
        return msgspec.convert(given, _kind(name))
    except msgspec.ValidationError as error:
        raise Mistake(f"{name} cannot take that: {error}", usage(_kind(name))) from None


def parse_order(name: str, words: Sequence[str]) -> Order:
    """Values come in the order of the fields, or as NAME=VALUE."""
    kind = _kind(name)
    fields = {fold(field.name): field for field in fields_of(kind)}
    given: dict[str, Given] = {}
    for word in words:
        key, equals, text = word.partition("=")
        field = fields.get(fold(key)) if equals else None
        if field is None:
            field, text = next((f for f in fields.values() if f.name not in given), None), word
        if field is None or field.name in given:
            raise Mistake(f"{kind.__name__} has no place for '{word}'", usage(kind))
        given[field.name] = _value(field, text)
    if lacking := [f.name for f in fields.values() if f.required and f.name not in given]:
        raise Mistake(f"{kind.__name__} lacks its {lacking[0]}", usage(kind))
    return make_order(name, given)


def usage(kind: type[Order]) -> str:
    return f"Write it like: {synopsis(kind)}"


def synopsis(kind: type[Order]) -> str:
    words = (f.name.upper() if f.required else f"[{f.name}=]" for f in fields_of(kind))
    return " ".join([kind.__name__, *words])


def objection(who: Identity, order: Order) -> Reason | None:
    """A user who is limited to some stations gives only the orders that name one of those."""
    if Role.DISPATCHER not in who.roles:
        return reason("lacks-dispatcher-role", ROLE_RULE, user=who.name)
    if not who.works_at(_station_of(order)):
        own = ", ".join(sorted(who.stations))
        return reason("user-works-elsewhere", ROLE_RULE, user=who.name, stations=own)
    return None


def _station_of(order: Order) -> str:
    if isinstance(order, SwitchAutomatic):
        return "" if order.scope == "train" else order.name.partition("/")[0]
    if isinstance(order, Describe):
        return order.berth.partition("/")[0]
    return getattr(order, "station", "")


def _kind(name: str) -> type[Order]:
    for known, kind in ORDERS.items():
        if fold(known) == fold(name):
            return kind
    raise Mistake(f"there is no order '{name}'", suggest(name, ORDERS))


def _value(field: OrderField, text: str) -> Given:
    if field.type is bool:
        return parse_yes_no(text)
    try:
        return float(text) if field.type is float else text
    except ValueError:
        raise Mistake(f"{field.name} must be a number, and not '{text}'") from None
