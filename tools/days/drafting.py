"""Writes a surveyed line as a plant file, with stations of one pattern.

A station is a fan of points at each end that has a line or a boundary, and its tracks between them.
Each line gets block posts at even distances. A feed says nothing of roads, so one level crossing is
put at each post, between its two signals.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from days.survey import SurveyedStop

PLATFORM_M = 250
LEG_M = 40
THROAT_M = 120
HALF_STATION_M = PLATFORM_M // 2 + LEG_M + THROAT_M
SIGNAL_TO_JOINT_M = 25
OUTSIDE_M = 1500
BLOCK_SECTION_M = 3000
HALF_POST_M = 150
APPROACH_M = 1300
SHORTEST_SECTION_M = 200
CLEAR_OF_HALT_M = 400
_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"]


def draft_plant(name: str, stops: Sequence[SurveyedStop], speed: int) -> str:
    stations = [stop for stop in stops if stop.tracks]
    pairs = list(itertools.pairwise(stations))
    lines = [
        "# This layout is inferred from a timetable, and is not the real one. Its loops are where",
        "# the timetable's trains meet, and its distances come from the stops' coordinates and the",
        "# running times. Its signals and level crossings are invented.",
        "format: 1",
        f"plant: {name}",
        f"speed: {speed}",
        "practice: {overlap_release: 30s, longest_train: 200}",
        "",
        "stations:",
    ]
    for station, before, after in zip(stations, [None, *pairs], [*pairs, None], strict=True):
        lines += _station(station, before, after)
    lines += ["", "lines:"]
    for west, east in pairs:
        lines += _line(west, east, [s for s in stops if west.metres < s.metres < east.metres])
    return "\n".join(lines) + "\n"


Between = tuple[SurveyedStop, SurveyedStop]


def _line_name(between: Between) -> str:
    return f"{between[0].name}-{between[1].name}"


def _length(between: Between) -> int:
    return between[1].metres - between[0].metres - 2 * HALF_STATION_M


def _station(stop: SurveyedStop, before: Between | None, after: Between | None) -> Iterator[str]:
    """The points at the down end are 11, 12 and so on, and those at the up end 21, 22."""
    fans = [end for end, line in (("1", before), ("2", after)) if line or stop.open_end]
    points = [f"{end}{n}" for end in fans for n in range(1, stop.tracks)]
    yield f"  {stop.name}:"
    yield f"    stop: {stop.id}"
    yield "    remote_controlled: yes"
    yield f"    points: {{{', '.join(f'{id_}: {{speed: 60}}' for id_ in points)}}}"
    yield "    tracks:"
    signals = []
    if "1" in fans:
        start = f"{_line_name(before)}/1" if before else "boundary"
        outside = "" if before else f"10: {OUTSIDE_M}, "
        yield f"      down: {{from: {start}, to: 11.toe, sections: [{outside}1: {THROAT_M}]}}"
        track, joint = (start, _length(before)) if before else ("down", OUTSIDE_M)
        signals.append(_signal("H1", "home", track, joint - SIGNAL_TO_JOINT_M, "up"))
    for index, track in enumerate(_NUMERALS[: stop.tracks]):
        leg = f"{index + 1}.normal" if index < stop.tracks - 1 else f"{index}.reverse"
        start, end = (f"{fan}{leg}" if fan in fans else "buffer" for fan in "12")
        parts = [f"1: {LEG_M}"] * ("1" in fans) + [f"{track}: {PLATFORM_M}"]
        parts += [f"2: {LEG_M}"] * ("2" in fans)
        through = ", through: yes" if index and len(fans) == 2 else ""
        sections = ", ".join(parts)
        yield f"      {track}: {{from: {start}, to: {end}, sections: [{sections}]{through}}}"
        first = LEG_M * ("1" in fans)
        if "2" in fans:
            at = first + PLATFORM_M - SIGNAL_TO_JOINT_M
            signals.append(_signal(f"U{index + 1}", "starting", track, at, "up"))
        if "1" in fans:
            at = first + SIGNAL_TO_JOINT_M
            signals.append(_signal(f"D{index + 1}", "starting", track, at, "down"))
    for fan, n in itertools.product(fans, range(1, stop.tracks - 1)):
        ends = [f"{fan}{n}.reverse", f"{fan}{n + 1}.toe"][:: 1 if fan == "1" else -1]
        yield f"      fan{fan}{n}: {{from: {ends[0]}, to: {ends[1]}, sections: [{fan}: {LEG_M}]}}"
    if "2" in fans:
        end = f"{_line_name(after)}/1" if after else "boundary"
        outside = "" if after else f", 20: {OUTSIDE_M}"
        yield f"      up: {{from: 21.toe, to: {end}, sections: [2: {THROAT_M}{outside}]}}"
        track, joint = (end, 0) if after else ("up", THROAT_M)
        signals.append(_signal("H2", "home", track, joint + SIGNAL_TO_JOINT_M, "down"))
    yield "    signals:"
    yield from signals


def _signal(id_: str, kind: str, track: str, at: int, direction: str) -> str:
    return f"      {id_}: {{kind: {kind}, track: {track}, at: {at}, direction: {direction}}}"


def _line(west: SurveyedStop, east: SurveyedStop, halts: Sequence[SurveyedStop]) -> Iterator[str]:
    length, name = _length((west, east)), _line_name((west, east))
    places = {halt: halt.metres - west.metres - HALF_STATION_M for halt in halts}
    count = length // BLOCK_SECTION_M
    posts = [
        _clear_of(length * n // (count + 1) // 10 * 10, list(places.values()))
        for n in range(1, count + 1)
    ]
    joints = [0, length, *(post + side * HALF_POST_M for post in posts for side in (-1, 1))]
    # A joint where each approach begins, so that roads do not close for the whole block section.
    reach = HALF_POST_M + APPROACH_M
    for joint in (post + side * reach for post in posts for side in (-1, 1)):
        if 0 < joint < length and all(abs(joint - j) >= SHORTEST_SECTION_M for j in joints):
            joints.append(joint)
    spans = itertools.pairwise(sorted(joints if posts else [0, length // 2, length]))
    sections = ", ".join(f"L{n}: {end - start}" for n, (start, end) in enumerate(spans, 1))
    yield f"  {name}:"
    yield "    remote_controlled: yes"
    yield "    tracks:"
    yield f"      1: {{from: {west.name}/up, to: {east.name}/down, sections: [{sections}]}}"
    if halts:
        yield "    halts:"
        yield from (f"      {h.name}: {{at: {at}, stop: {h.id}}}" for h, at in places.items())
    if posts:
        yield "    signals:"
        for n, post in enumerate(posts, 1):
            yield _signal(f"U{n}", "block", "1", post - HALF_POST_M - SIGNAL_TO_JOINT_M, "up")
            yield _signal(f"D{n}", "block", "1", post + HALF_POST_M + SIGNAL_TO_JOINT_M, "down")
        yield "    crossings:"
        yield from (f"      PL{n}: {{at: {post}}}" for n, post in enumerate(posts, 1))


def _clear_of(post: int, halts: Sequence[int]) -> int:
    """Moves a post off a halt, where a train would stand on the road."""
    for halt in halts:
        if abs(post - halt) < CLEAR_OF_HALT_M:
            return halt + (CLEAR_OF_HALT_M if post > halt else -CLEAR_OF_HALT_M)
    return post
