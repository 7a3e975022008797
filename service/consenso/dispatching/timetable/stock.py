"""How a train runs, as people write it in a spreadsheet's columns and in a command's flags."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from consenso.base.files.spreadsheet import whole_number
from consenso.base.files.values import parse_metres, parse_seconds, parse_speed
from consenso.base.problems import Mistake
from consenso.dispatching.timetable.booked import RollingStock


class StockKey(NamedTuple):
    parse: Callable[[str], float]
    lowest: float
    highest: float
    unit: str
    to_si: float = 1.0


def _parse_rate(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise Mistake(f"'{text}' is not a rate in m/s²", "Write it like 0.8.") from None


STOCK_KEYS = {
    "length": StockKey(parse_metres, 10, 2000, "m"),
    "speed": StockKey(parse_speed, 10, 400, "km/h", 1 / 3.6),
    "acceleration": StockKey(_parse_rate, 0.05, 3, "m/s²"),
    "braking": StockKey(_parse_rate, 0.1, 3, "m/s²"),
    "dwell": StockKey(parse_seconds, 0, 3600, "s"),
    "turn_round": StockKey(parse_seconds, 0, 7200, "s"),
}


def parse_stock(stock: RollingStock, name: str, text: str) -> RollingStock:
    """The stock with one of its figures changed."""
    key = STOCK_KEYS[name]
    if not key.lowest <= (value := key.parse(whole_number(text.strip()))) <= key.highest:
        mend = f"Give {key.lowest:g} to {key.highest:g} {key.unit}."
        raise Mistake(f"a train's {name.replace('_', '-')} cannot be '{text}'", mend)
    return replace(stock, **{name: value * key.to_si})
