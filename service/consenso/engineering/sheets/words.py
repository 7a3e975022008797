"""What each step of a test asks of a person on the ground."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from consenso.base.names import Kind, Ref
from consenso.engineering.sheets.trials import AT_ONCE_S, StepEntry, TrainTime
from consenso.kernel.declarations import spell

_FAULTS = {
    "occupied": ("Occupy {}", "Clear {}"),
    "no_detection": ("Cut the detection of {}", "Restore the detection of {}"),
    "jammed": ("Stop {} from moving", "Free {}"),
    "lights_out": ("Put out the lights of {}", "Restore the lights of {}"),
    "upper_head_out": ("Put out the upper head of {}", "Restore the upper head of {}"),
    "contradictory": ("Make both detections of {} at once", "Restore the detection of {}"),
    "no_supply": ("Cut the supply of {}", "Restore the supply of {}"),
    "detector_occupied": ("Occupy the up-side detector of {}", "Clear the detector of {}"),
    "keeper_forgets": ("Tell the keeper of {} not to turn his key", "Let the keeper of {} work"),
}
"""How to make each fault, and how to mend it."""
_KEEPER = {
    "close": "The keeper closes {}",
    "open": "The keeper keeps {} open",
    "return_key": "The keeper of {} puts his key back",
    "emergency": "The keeper of {} presses the emergency button",
}
_STATES: Mapping[tuple[str, object], str] = {
    ("AtStop", True): "at stop",
    ("AtStop", False): "clear",
    ("Locked", True): "locked",
    ("Locked", False): "free",
}
_BARE = ("Position", "State")


class SheetDeed(NamedTuple):
    """One line of a sheet: some things to do, and then what must be seen."""

    do: str
    expect: str


def deeds(steps: Iterable[StepEntry], area: str) -> list[SheetDeed]:
    """Elements of the sheet's own `area` go by their bare ids."""
    lines: list[tuple[list[str], list[str]]] = []
    for step in steps:
        action, result = _action(step, area), _result(step, area)
        if not lines or (action and lines[-1][1]):
            lines.append(([], []))
        lines[-1][0].extend(filter(None, [action]))
        lines[-1][1].extend(filter(None, [result]))
    return [SheetDeed(". ".join(actions), ". Then ".join(results)) for actions, results in lines]


def _name(subject: Ref | str, area: str) -> str:
    if not isinstance(subject, Ref):
        return "the train"
    name = subject.id if subject.area == area else str(subject)
    return {Kind.SECTIONS: "section ", Kind.POINTS: "points ", Kind.BLOCKS: "block "}.get(
        subject.kind, ""
    ) + name


def _action(step: StepEntry, area: str) -> str:
    def place(key: str) -> str:
        return _name(step[key], area)

    if "command" in step:
        given = ", ".join(f"{name}={spell(value)}" for name, value in step.get("with", {}).items())
        return f"{step['command']} on {place('on')}" + (given and f" ({given})")
    if "fault" in step:
        return _FAULTS[step["fault"]][0].format(place("on"))
    if "mend" in step:
        return _FAULTS[step["mend"]][1].format(place("on"))
    if "keeper" in step:
        return _KEEPER[step["keeper"]].format(place("at"))
    if "train" in step:
        vehicle = "a shunting move" if step.get("shunting") else "a train"
        return (
            f"Run {vehicle} from {place('at')}"
            if "at" in step
            else f"Run {vehicle} in by track {place('enters')}"
        )
    return f"Wait {step['wait']:g} s" if "wait" in step else ""


def _result(step: StepEntry, area: str) -> str:
    if "refused" in step:
        return f"Refused [{step['refused']}]"
    if "expect" not in step:
        return ""
    states = "; ".join(_states(subject, own, area) for subject, own in step["expect"].items())
    within = step.get("within", 0)
    if within > AT_ONCE_S and not isinstance(within, TrainTime):
        states += f", within {within:g} s"
    return states + (f", for {step['for']:g} s" if "for" in step else "")


def _states(subject: Ref | str, wanted: Mapping[str, object], area: str) -> str:
    states = (_state(member, value, area) for member, value in wanted.items())
    return f"{_name(subject, area)} {', '.join(states)}"


def _state(member: str, value: object, area: str) -> str:
    if isinstance(value, Ref):
        return f"reaches {_name(value, area)}"
    if member in _BARE:
        return str(value)
    if isinstance(value, bool):
        return _STATES.get((member, value), member if value else f"not {member}")
    return f"{member} {value}"
