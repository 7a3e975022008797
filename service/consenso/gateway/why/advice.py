"""The way forward: which procedure applies to the causes that `why` has found.

Only the next step is named, and only if its command would be accepted now. So following the advice
and asking again leads through a whole procedure. The interlocking cannot always tell a failed track
circuit from a vehicle, so each piece of advice says what the operator must first be sure of.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from consenso.base.names import Kind, Ref
from consenso.base.reasons import phrase
from consenso.gateway.why.procedures import objections, procedure
from consenso.gateway.why.roots import owner
from consenso.gateway.why.steps import WhyStep
from consenso.kernel.declarations import Command, Element, Indicated, Logic
from consenso.kernel.image.stored_program import ProgramOfImage
from consenso.kernel.ladder.tracing import Tracer
from consenso.protocol.holding import PARTS_HELD

_FAULTS = ("why-alarm", "why-module-lost", "block-section-failed")
_KEYS_NOT_IN = ("points-key-not-in", "siding-key-not-in")
_FLANKS = ("points-not-guarding-flank", "points-not-guarding-overlap", "points-need-tcl-first")
_LOST_TRAIN = ("block-train-lost", "section-train-lost", "route-cancelled-train-lost")
_ON_PURPOSE = ("DEG-6", "DEG-7", "DEG-8")
"""Someone wants the movement held, so no way around is offered."""


def advise(
    logic: Logic, asked: Ref, relays: Sequence[int], causes: Sequence[WhyStep]
) -> list[WhyStep]:
    if any(cause.reason.rule in _ON_PURPOSE for cause in causes):
        return []
    once: dict[object, WhyStep] = {}
    for found in _Adviser(logic, logic.elements[asked], relays, causes).steps():
        once.setdefault(found.reason.parameters, found._replace(state=phrase("state-way-forward")))
    return list(once.values())


class _Adviser:
    def __init__(
        self, logic: Logic, asked: Element, relays: Sequence[int], causes: Sequence[WhyStep]
    ) -> None:
        self._logic, self._asked, self._relays, self._causes = logic, asked, relays, causes
        self._tracer = Tracer(logic.program, relays)

    def steps(self) -> Iterator[WhyStep]:
        for cause in self._causes:
            yield from self._for_cause(cause)
        ref = self._asked.ref
        if ref.kind is Kind.SECTIONS:
            yield from self._for_section(ref)
        elif ref.kind is Kind.CROSSINGS:
            yield from self._for_closed_road(ref)
        elif ref.kind is Kind.ROUTES:
            yield from self._for_route(self._asked) or self._for_stuck_route(ref)
        elif ref.kind is Kind.SIGNALS:
            for route in self._having(Kind.ROUTES, "Origin", str(ref)):
                if self._shows(route.ref, "Locked"):
                    yield from self._for_route(route)

    def _shows(self, ref: Ref, name: str) -> Indicated | None:
        element = self._logic.elements.get(ref)
        indication = element.indications.get(name) if element else None
        return indication.read(self._relays, ()) if indication else None

    def _having(self, kind: Kind, name: str, value: str) -> list[Element]:
        elements = self._logic.elements.values()
        return [e for e in elements if e.ref.kind is kind and e.properties.get(name) == value]

    def _command(self, ref: Ref, name: str) -> Command | None:
        element = self._logic.elements.get(ref)
        return element.commands.get(name) if element else None

    def _offer(self, code: str, rule: str, about: Ref, on: Ref, name: str) -> list[WhyStep]:
        return procedure(code, rule, about, self._command(on, name), self._relays)

    def _line_keys(self, name: str) -> list[Element]:
        """Those of the station that asks come first."""
        keys = (key for key in self._logic.elements.values() if "Track" in key.properties)
        offering = (key for key in keys if name in key.commands)
        return sorted(offering, key=lambda key: key.ref.area != self._asked.ref.area)

    def _rests_on(self, command: Command, ref: Ref) -> bool:
        behind = (self._tracer.trace(guard.holds) for guard in command.guards)
        return any(owner(relay) == ref for relays in behind for relay in relays)

    def _for_cause(self, cause: WhyStep) -> Iterator[WhyStep]:
        ref, code, given = cause.element, cause.reason.code, dict(cause.reason.parameters)
        if ref.kind is Kind.POINTS:
            yield from self._offer("advice-inspect", "EQP-7", ref, ref, "Inspect")
        if ref.kind is Kind.SECTIONS:
            yield from self._for_section(ref)
        if code == "section-bars-throw":
            yield from self._force(Ref(ref.area, Kind.POINTS, given["points"]), ref)
        if code in _LOST_TRAIN or given.get("alarm") == "TrainLost":
            for key in self._line_keys("ReleaseBlock"):
                track = key.properties["Track"]
                concerned = track in (str(ref), given.get("block")) or (
                    ref.kind is Kind.SECTIONS and track.startswith(f"{ref.area}/")
                )
                offered = self._offer("advice-lost-train", "BLK-1", ref, key.ref, "ReleaseBlock")
                if concerned and offered:
                    yield from offered
                    break
        if code in ("controller-state-lost", "held-since-change"):
            is_whole = code == "controller-state-lost"
            for held in (r for r in self._logic.elements if r.kind is Kind.CONTROLLERS):
                if is_whole or self._shows(held, PARTS_HELD):
                    resume = Ref(held.area, Kind.KEYS, "Resume")
                    advice = "advice-resume" if is_whole else "advice-resume-parts"
                    yield from self._offer(advice, "GEN-3", held, resume, "Resume")

    def _force(self, points: Ref, section: Ref) -> Iterator[WhyStep]:
        """Toward where a route needs them. Asked of the points, toward where they do not lie."""
        lies = {"Normal", "Reverse"} - {str(self._shows(points, "Position"))}
        if setting := self._asked.commands.get("SetRoute"):
            reasons = (guard.reason for guard in setting.guards if guard.element == points)
            lies &= {dict(reason.parameters).get("lie", "").title() for reason in reasons}
        for lie in sorted(lies):
            yield from self._offer("advice-force", "DEG-1", section, points, f"Force{lie}")

    def _has_known_train(self, section: Ref) -> bool:
        """On a line, the block knows of the trains that were sent."""
        for key in self._line_keys("DeclareFailed"):
            if self._rests_on(key.commands["DeclareFailed"], section):
                area, _, track = key.properties["Track"].partition("/")
                wanted = Ref(area, Kind.BLOCKS, track).member("HasTrain")
                program = self._logic.program
                names = (
                    program.relay_names
                    if isinstance(program, ProgramOfImage)
                    else (relay.name for relay in program.relays)
                )
                # A neighbour's relay is mirrored under a longer name.
                return any(self._relays[at] for at, n in enumerate(names) if n.endswith(wanted))
        return False

    def _may_have_failed(self, section: Ref) -> bool:
        # A neighbour's section is not shown here, and is named only when it is not clear.
        is_clear = section in self._logic.elements and not self._shows(section, "Occupied")
        return not is_clear and not self._has_known_train(section)

    def _for_section(self, ref: Ref) -> list[WhyStep]:
        if not self._may_have_failed(ref):
            return []
        if reset := self._offer("advice-reset", "EQP-4", ref, ref, "Reset"):
            return reset
        for key in () if self._shows(ref, "DeclaredFailed") else self._line_keys("DeclareFailed"):
            command = key.commands["DeclareFailed"]
            is_declared = (
                any(cause.reason.code == "block-section-failed" for cause in self._causes)
                and ref not in self._logic.elements
            )
            found = procedure("advice-declare-failed", "DEG-4", ref, command, self._relays)
            if found and self._rests_on(command, ref) and not is_declared:
                return found
        return []

    def _for_closed_road(self, crossing: Ref) -> Iterator[WhyStep]:
        """The keys' own guards ask for the alarm that allows them."""
        for name in ("T1PLL", "ReleaseCrossings") if self._shows(crossing, "Closed") else ():
            for key in self._line_keys(name):
                if key.properties["Track"].startswith(f"{crossing.area}/"):
                    yield from self._offer("advice-open-road", "PLA-9", crossing, key.ref, name)

    def _faults(self, origin: Ref) -> list[Ref]:
        own = [origin] if self._shows(origin, "AspectFailed") else []
        return own + [
            cause.element
            for cause in self._causes
            if cause.reason.code in (*_FAULTS, *_KEYS_NOT_IN)
            or (cause.element.kind is Kind.SECTIONS and self._may_have_failed(cause.element))
        ]

    def _for_route(self, route: Element) -> list[WhyStep]:
        """A key that lets a signal show something comes before a written order."""
        ref = route.ref
        origin = Ref(ref.area, Kind.SIGNALS, route.properties["Origin"].partition("/")[2])
        faults = self._faults(origin)
        found: list[WhyStep] = []
        for cause in self._causes:
            if cause.reason.code in _FLANKS and self._shows(cause.element, "Position") != "Moving":
                for key in self._having(Kind.KEYS, "Points", str(cause.element)):
                    found += self._offer("advice-tcl", "TCL-1", cause.element, key.ref, "Tcl")
        if not faults or self._shows(ref, "LockedAtStop"):
            return found
        tracks = {
            str(guard.element)
            for guard in route.commands["SetRoute"].guards
            if guard.element.kind is Kind.BLOCKS
        }
        for failed in faults:
            if self._is_excludable(failed, route):
                for key in self._line_keys("EcsPLL"):
                    if key.ref.area == ref.area and key.properties["Track"] in tracks:
                        found += self._offer("advice-ecs", "PLA-8", failed, key.ref, "EcsPLL")
        about = faults[0]
        for key in self._having(Kind.KEYS, "Signal", route.properties["Origin"]):
            if self._shows(ref, "Locked") and not found:
                found += self._offer("advice-call-on", "ACE-12", about, key.ref, "CallOn")
        if found or self._shows(origin, "CallOn"):
            return found
        return self._written_order(route, about, tracks)

    def _is_excludable(self, ref: Ref, route: Element) -> bool:
        """Ecs PLL stands in for the automatic crossings of the line, once its route is set."""
        crossing = self._logic.elements.get(ref) if ref.kind is Kind.CROSSINGS else None
        is_automatic = crossing is not None and crossing.properties.get("Working") == "automatic"
        return is_automatic and ref.area != route.ref.area

    def _written_order(self, route: Element, about: Ref, tracks: set[str]) -> list[WhyStep]:
        locking = route.commands.get("LockRoute")
        refusals = objections(locking, self._relays) if locking else []
        if refusals and all(guard.reason.code == "section-needs-reversal" for guard in refusals):
            return [
                advice
                for key in self._line_keys("ReverseBlock")
                if key.properties["Track"] in tracks
                and not self._shows(key.ref, "LineDeclaredClear")
                for advice in self._offer("advice-reverse", "DEG-5", about, key.ref, "ReverseBlock")
            ]
        return procedure("advice-lock-route", "DEG-2", about, locking, self._relays)

    def _for_stuck_route(self, ref: Ref) -> list[WhyStep]:
        if self._shows(ref, "State") not in ("Entered", "ApproachLocked"):
            return []
        passed = self._offer("advice-release-passed", "DEG-2", ref, ref, "ReleasePassed")
        return passed or self._offer("advice-release", "RTE-6", ref, ref, "Release")
