"""EQP-5: a signal that is wired lamp by lamp, with an input that proves each.

Red makes a proceed aspect slower, and so does yellow beside green. So a lamp is fed only while
those that restrict it are proved lit. A lamp that stays dark is given up until the signal has been
at stop: green gives way to yellow, and yellow to red.

With every output at 0, only the lamp of the most restrictive aspect is lit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum

from consenso.base.reasons import phrase
from consenso.kernel.ladder import TRUE, Expr, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.editions import Edition
from consenso.plant import aspects
from consenso.plant.keywords import Flashing
from consenso.plant.layout import Signal
from consenso.plant.schema import Practice, SignalKind
from consenso.protocol.aspects import Aspect

RULE = "EQP-5"
HALF_FLASH_S = 0.5
FLASH_GAP_S = 1.0
"""A flashing lamp counts as lit until it has been dark for this long."""
_TOGETHER = (Aspect.GV60, Aspect.RGV60)
_IN_TURN = (Aspect.GV100, Aspect.RGV100)


class Colour(StrEnum):
    RED = "Red"
    YELLOW = "Yellow"
    GREEN = "Green"
    WHITE = "White"


_PAIR = {Colour.YELLOW, Colour.GREEN}
_LETTERS = {"R": Colour.RED, "G": Colour.YELLOW, "V": Colour.GREEN, "Shunt": Colour.WHITE}


def _colours(aspect: Aspect) -> set[Colour]:
    return {_LETTERS[letter] for letter in aspect.partition(" ")[0].split("/")}


class LampCircuit:
    def __init__(self, circuit: Circuit, signal: Signal, commanded: Mapping[Aspect, Expr]) -> None:
        self._circuit, self._commanded = circuit, commanded
        (self._rest,) = _colours(aspects.at_rest(signal.kind))
        self._only = aspects.ONLY_PROCEED.get(signal.kind)
        others = _colours(self._only) if self._only else _PAIR - {self._rest}
        colours = [self._rest, *(colour for colour in Colour if colour in others)]
        self._lit = {
            colour: circuit.input(
                f"{colour}Lit",
                phrase("about-lamp-lit", colour=colour.lower()),
                edition=Edition.THIRD,
            )
            for colour in colours
        }
        self._outputs = {
            colour: circuit.output(
                f"{colour}Off" if colour is self._rest else f"{colour}On",
                phrase(
                    "about-lamp-off" if colour is self._rest else "about-lamp-on",
                    colour=colour.lower(),
                ),
                edition=Edition.THIRD,
            )
            for colour in colours
        }
        self._given_up = {colour: circuit.relay(f"{colour}GivenUp") for colour in colours}
        self._by_module = signal.flashing is Flashing.MODULE and not self._only
        flashes = not self._by_module and any(a in commanded for a in (*_TOGETHER, *_IN_TURN))
        self._flashing = circuit.relay("Flashing") if flashes else None
        self._seen = {colour: self._as_seen(colour) for colour in colours}
        self.any_lit = any_of(self._lit.values())
        self._is_distant = signal.kind is SignalKind.DISTANT

    def _as_seen(self, colour: Colour) -> Expr:
        circuit, lit, flashing = self._circuit, self._lit[colour], self._flashing
        if flashing is None or colour not in _PAIR:
            return lit
        gone = circuit.timer(f"{colour}Gone", flashing & ~lit, FLASH_GAP_S, rule=RULE)
        seen = circuit.relay(f"{colour}Seen")
        return circuit.rung(seen, lit | (seen & flashing & ~gone & circuit.live), rule=RULE)

    def showing(self, shown: Iterable[Aspect]) -> dict[Aspect, Expr]:
        """That an aspect's lamps are lit, and no other. It adds those that it may fall back to."""
        shown = list(shown)
        lesser = [] if self._only else [aspects.caution(aspect.is_diverging) for aspect in shown]
        found: dict[Aspect, Expr] = {}
        for aspect in dict.fromkeys([*shown, *lesser]):
            own = _colours(aspect)
            lamps = all_of(seen if colour in own else ~seen for colour, seen in self._seen.items())
            # Nothing proves how the pair flashes, so the command must tell those aspects apart.
            found[aspect] = lamps & (self._commanded[aspect] if own >= _PAIR else TRUE)
        return found

    def _asked(self, chosen: Callable[[Aspect], bool]) -> Expr:
        return any_of(on for aspect, on in self._commanded.items() if chosen(aspect))

    def light(self, proceed: Expr, practice: Practice) -> None:
        circuit = self._circuit
        if self._only:
            (colour,) = _colours(self._only)
            on = proceed & ~self._given_up[colour]
            wanted = {self._rest: ~on, colour: on}
            fed = wanted
        else:
            wanted = self._wanted()
            fed = wanted | self._flashed(wanted)
        for colour, output in self._outputs.items():
            circuit.rung(output, ~fed[colour] if colour is self._rest else fed[colour], rule=RULE)
        for colour, given_up in self._given_up.items():
            missing = wanted[colour] & ~self._seen[colour] & circuit.live
            dark = circuit.timer(f"{colour}Dark", missing, practice.aspect_proving, rule=RULE)
            circuit.latch(given_up, dark, reset=~proceed, rule=RULE)
            about = phrase("alarm-lamp-failed", colour=colour.lower())
            name = f"{colour}LampFailed"
            circuit.alarm(name, dark | given_up, about, rule=RULE, edition=Edition.THIRD)

    def _wanted(self) -> dict[Colour, Expr]:
        """The lamps to be lit, steady or flashing."""
        circuit, seen, given_up = self._circuit, self._seen, self._given_up
        diverging = self._asked(lambda aspect: aspect.is_diverging)
        with_yellow = self._asked(lambda aspect: Colour.YELLOW in _colours(aspect))
        with_green = self._asked(lambda aspect: Colour.GREEN in _colours(aspect))

        def proved(colour: Colour) -> Expr:
            return seen[colour] & ~given_up[colour]

        red_is_there = TRUE if self._is_distant else ~diverging | proved(Colour.RED)
        yellow_is_there = ~with_yellow | proved(Colour.YELLOW)
        green = circuit.rung(
            "Green",
            with_green & ~given_up[Colour.GREEN] & red_is_there & yellow_is_there,
            rule=RULE,
        )
        if self._is_distant:
            return {Colour.YELLOW: with_yellow | ~green, Colour.GREEN: green}
        caution = with_yellow | (with_green & given_up[Colour.GREEN])
        yellow = circuit.rung(
            "Yellow", caution & ~given_up[Colour.YELLOW] & red_is_there, rule=RULE
        )
        red = diverging | ~(yellow | green)
        return {Colour.RED: red, Colour.YELLOW: yellow, Colour.GREEN: green}

    def _flashed(self, wanted: Mapping[Colour, Expr]) -> dict[Colour, Expr]:
        """Yellow never flashes without green, since alone that is another aspect."""
        circuit, yellow, green = self._circuit, wanted[Colour.YELLOW], wanted[Colour.GREEN]
        together = self._asked(_TOGETHER.__contains__)
        in_turn = self._asked(_IN_TURN.__contains__)
        both = green & self._seen[Colour.GREEN]
        if self._by_module:
            for name, about, asked in (
                ("FlashTogether", "about-flash-together", together),
                ("FlashInTurn", "about-flash-in-turn", in_turn),
            ):
                output = circuit.output(name, about, edition=Edition.THIRD)
                circuit.rung(output, asked & both, rule=RULE)
        if self._flashing is None:
            return {}
        flashing = circuit.rung(self._flashing, (together | in_turn) & both, rule=RULE)
        ended = circuit.relay("FlashEnded")
        second_half = circuit.timer("FlashHalf", flashing & ~ended, HALF_FLASH_S, rule=RULE)
        circuit.timer(ended, second_half, HALF_FLASH_S, rule=RULE)
        green_rests = (together & second_half) | (in_turn & flashing & ~second_half)
        return {Colour.YELLOW: yellow & ~second_half, Colour.GREEN: green & ~green_rests}
