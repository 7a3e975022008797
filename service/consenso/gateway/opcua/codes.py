"""A reason's code and parameters, as OPC UA carries them beside its words."""

from __future__ import annotations

import json

from asyncua.ua import Variant, VariantType

from consenso.base.reasons import Parameters, Phrase, Reason


def string(words: str) -> Variant:
    return Variant(words, VariantType.String)


def as_json(parameters: Parameters) -> str:
    """One text, since many clients cannot take a structure or an array from an event."""
    return json.dumps(dict(parameters), ensure_ascii=False)


def coded(told: Phrase | Reason | None) -> dict[str, Variant]:
    code, parameters = (told.code, told.parameters) if told else ("", ())
    return {"Code": string(code), "Parameters": string(as_json(parameters))}


def reason_fields(why: Reason | None) -> dict[str, Variant]:
    rule, element = (why.rule, why.element) if why else ("", "")
    return {"Rule": string(rule), "Element": string(element), **coded(why)}
