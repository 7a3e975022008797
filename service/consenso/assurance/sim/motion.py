"""A train's motion worked out exactly, so that it can be moved any distance in one step.

The driver is the one in `driver`: full power up to the speed that is allowed, and then along that
limit. The square of each speed is linear in distance, so a run is a few phases, each at one rate.
"""

from __future__ import annotations

import math

from consenso.assurance.sim.driver import SERVICE_BRAKING_SHARE
from consenso.assurance.sim.trains import Train

_SAME = 1e-6
"""Squared speeds, or distances, that differ by less are taken as equal."""


def run(train: Train, metres: float, seconds: float = math.inf) -> tuple[float, float, float]:
    """The time taken, the distance run and the speed, when either is used up or the train stops."""
    taken, covered, speed = 0.0, 0.0, train.speed
    while covered < metres:
        rate, length = _phase(train, train.odometer + covered, speed * speed)
        if not length:
            return taken, covered, 0.0
        length = min(length, metres - covered)
        squared = speed * speed + 2 * rate * length
        reached = math.sqrt(squared) if squared > _SAME else 0.0
        lasts = 2 * length / (speed + reached) if speed + reached else 0.0
        if taken + lasts > seconds:
            lasts = seconds - taken
            return seconds, covered + (speed + rate * lasts / 2) * lasts, speed + rate * lasts
        taken, covered, speed = taken + lasts, covered + length, reached
        if not lasts:
            break
    return taken, covered, speed


def _phase(train: Train, here: float, squared: float) -> tuple[float, float]:
    """The rate of acceleration, and for how many metres it holds: none if the train stands."""
    service = train.braking * SERVICE_BRAKING_SHARE
    level = 0.0 if train.held or train.wrecked else math.inf
    curve = curve_ends = math.inf
    for at, limit in train.limits:
        if at <= here + _SAME:
            level = min(level, limit)
        elif (allowed := limit + 2 * service * (at - here)) < curve:
            curve, curve_ends = allowed, at - here
    allowed = min(level, curve)
    if squared <= _SAME and allowed <= 4 * _SAME:
        return 0.0, 0.0
    if squared > allowed + _SAME:
        to_level = (squared - level) / (2 * train.braking)
        to_curve = min(curve_ends, (squared - curve) / (2 * (train.braking - service)))
        return -train.braking, min(max(to_level, to_curve), squared / (2 * train.braking))
    if squared < allowed - _SAME:
        to_level = (level - squared) / (2 * train.acceleration)
        to_curve = (curve - squared) / (2 * (train.acceleration + service))
        return train.acceleration, min(to_level, to_curve)
    if curve <= level + _SAME:
        return -service, curve_ends
    return 0.0, (curve - level) / (2 * service)
