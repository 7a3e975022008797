"""The kinds of value that users write: ids, lengths, times, speeds, addresses and keywords.

Files are read with every scalar as text, so that `01` and `NO` stay ids. These types convert.
"""

from __future__ import annotations

import ipaddress
import re
import unicodedata
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, PlainValidator

from consenso.base.addresses import Address
from consenso.base.problems import Mistake

MAX_ID_LENGTH = 120
_QUANTITY = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,9})?)\s*([a-z/]*)")
_KM_POST = re.compile(r"(?:km\s*)?([0-9]{1,5})\s*\+\s*([0-9]{3}(?:\.[0-9]{1,9})?)")
_ADDRESS = re.compile(
    r"(?:(?:opc\.tcp|mqtt|modbus|tcp)://)?(?:\[([0-9a-fA-F:]+)\]|([A-Za-z0-9._-]+)):([0-9]{1,5})/?"
)
_METRES = {"": 1.0, "m": 1.0, "km": 1000.0}
_SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
_BYTES = {"kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 2.0**10, "mib": 2.0**20, "gib": 2.0**30}
_KMH = {"": 1.0, "km/h": 1.0}


class Position(NamedTuple):
    """Metres from the start of a track, or a kilometre post in metres."""

    metres: float
    is_km_post: bool


def _scalar(value: Any, what: str) -> str:
    if isinstance(value, dict | list) or value is None:
        raise Mistake(f"expected {what}", "Write a single value here.")
    return str(value).strip()


def parse_id(value: Any) -> str:
    text = _scalar(value, "an id")
    if not text:
        raise Mistake("an id is empty", "Give it a name.")
    if len(text) > MAX_ID_LENGTH:
        raise Mistake(f"an id is longer than {MAX_ID_LENGTH} characters", "Shorten it.")
    if "/" in text:
        raise Mistake(f"the id '{text}' holds '/', which parts area from id", "Use '-' instead.")
    if any(unicodedata.category(char).startswith("C") for char in text):
        raise Mistake(f"the id {text!r} holds an invisible character", "Type it again.")
    return text


def _quantity(value: Any, units: dict[str, float], what: str, example: str) -> float:
    text = _scalar(value, what)
    match = _QUANTITY.fullmatch(text.lower())
    if re.search(r"[0-9],[0-9]", text):
        raise Mistake(
            f"'{text}' is ambiguous: the comma may mark thousands or decimals",
            f"Write {example}, with a point for decimals only.",
        )
    if not match or match[2] not in units:
        raise Mistake(f"'{text}' is not {what}", f"Write it like {example}.")
    if match[2] in ("", "m") and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", match[1]):
        raise Mistake(
            f"'{text}' is ambiguous: the point may mark thousands or decimals",
            f"Write {match[1].replace('.', '')} or {match[1]}0.",
        )
    return float(match[1]) * units[match[2]]


def parse_metres(value: Any) -> float:
    return _quantity(value, _METRES, "a length", "1200, 37.5 or 1.2km")


def parse_seconds(value: Any) -> float:
    return _quantity(value, _SECONDS, "a time with its unit", "500ms, 7s or 5min")


def parse_bytes(value: Any) -> int:
    return round(_quantity(value, _BYTES, "a size with its unit", "500MB or 2GB"))


def parse_speed(value: Any) -> float:
    return _quantity(value, _KMH, "a speed in km/h", "100")


def parse_km_post(value: Any) -> float:
    text = _scalar(value, "a kilometre post")
    if not (match := _KM_POST.fullmatch(text.lower())):
        raise Mistake(f"'{text}' is not a kilometre post", "Write it like 12+345.")
    return int(match[1]) * 1000 + float(match[2])


def parse_position(value: Any) -> Position:
    if "+" in _scalar(value, "a position"):
        return Position(parse_km_post(value), is_km_post=True)
    return Position(parse_metres(value), is_km_post=False)


def parse_yes_no(value: Any) -> bool:
    text = _scalar(value, "yes or no")
    if text.lower() not in ("yes", "no", "true", "false"):
        raise Mistake(f"'{text}' is neither yes nor no", "Write yes or no.")
    return text.lower() in ("yes", "true")


def parse_address(value: Any) -> Address:
    """`host:port`, alone or in a URL such as the daemon prints."""
    text = _scalar(value, "an address")
    match = _ADDRESS.fullmatch(text)
    if not match or int(match[3]) > 65535:
        raise Mistake(f"'{text}' is not a host and port", "Write it like 127.0.0.1:502.")
    return Address(match[1] or match[2], int(match[3]))


def parse_network(value: Any) -> ipaddress.IPv4Network | ipaddress.IPv6Network:
    try:
        return ipaddress.ip_network(str(value))
    except ValueError:
        mend = "Write it like 192.0.2.7 or 192.0.2.0/28."
        raise Mistake(f"'{value}' is not an IP address or network", mend) from None


Id = Annotated[str, BeforeValidator(parse_id)]
Metres = Annotated[float, BeforeValidator(parse_metres)]
Seconds = Annotated[float, BeforeValidator(parse_seconds)]
Bytes = Annotated[int, BeforeValidator(parse_bytes)]
Speed = Annotated[float, BeforeValidator(parse_speed)]
KmPost = Annotated[float, BeforeValidator(parse_km_post)]
At = Annotated[Position, PlainValidator(parse_position)]
YesNo = Annotated[bool, BeforeValidator(parse_yes_no)]
HostPort = Annotated[Address, PlainValidator(parse_address)]
Names = Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) and v else v)]
