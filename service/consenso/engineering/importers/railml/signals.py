"""Tells the signals that govern trains from the rest. railML calls every board a signal too."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from consenso.engineering.importers.network import ImportedSignal, SignalRole, Spot
from consenso.engineering.importers.notes import IF_A_MAIN_SIGNAL, Notes
from consenso.engineering.importers.railml.document import (
    DIRECTIONS,
    RailmlDocument,
    attribute,
    id_of,
    is_false,
    is_true,
    name_of,
    refs,
)
from consenso.engineering.importers.railml.measures import Measures

# Of a signal's functions, the first in this order counts.
_ROLES = {
    "entry": SignalRole.HOME,
    **dict.fromkeys(
        ("exit", "group", "intermediate", "intermediateStop", "junction"), SignalRole.MAIN
    ),
    **dict.fromkeys(("blockInterface", "lineInterface"), SignalRole.MAIN),
    "block": SignalRole.BLOCK,
    **dict.fromkeys(("main", "main+shunting"), SignalRole.MAIN),
    **dict.fromkeys(("shunting", "barrage"), SignalRole.DWARF),
    "distant": SignalRole.DISTANT,
}
_MOVEMENT, _ETCS = "isTrainMovementSignal", "isEtcsSignal"
_FIXED, _WORKED = ("board", "pole"), ("light", "semaphore")
_SIGNS = "signs, and signals that only repeat another"


class Signals:
    def __init__(
        self, document: RailmlDocument, measures: Measures, notes: Notes, of_routes: Collection[str]
    ) -> None:
        self._document, self._measures, self._notes = document, measures, notes
        self._of_routes = of_routes
        self._logic: dict[str, list[Element]] = defaultdict(list)
        self._attendants = {
            attribute(indicator, "refersTo", "ref") for indicator in document.all("signalIndicator")
        }
        """Repeaters and indicators, as the interlocking names them."""
        for logic in document.all("signalIL"):
            self._logic[attribute(logic, "refersTo", "ref")].append(logic)
            for ref in refs(logic, "hasRepeater"):
                repeater = document.target(document.by_id(ref), "refersTo")
                self._attendants.add(ref if repeater is None else id_of(repeater))
        every = document.all("signalIS")
        self._parents = {signal.get("belongsToParent") for signal in every}
        # Some exporters write isSwitchable="false" on every signal.
        self._tells_switchable = any(is_true(signal, "isSwitchable") for signal in every)

    def read(self) -> Iterator[ImportedSignal]:
        candidates = []
        for element in self._document.all("signalIS"):
            if what := self._what_else(element):
                self._notes.drop(what, id_of(element))
            else:
                candidates.append(element)
        marks_its_signals = 2 * sum(map(self._is_marked, candidates)) >= len(candidates)
        seen = set()
        for element in candidates:
            id_, spots = id_of(element), self._spots(element)
            if id_ in seen:
                self._notes.drop("a second signal with the same id", id_)
            elif not spots:
                self._notes.drop("things with no place on a track", id_)
            elif (direction := DIRECTIONS.get(spots[0][1])) is None:
                self._notes.drop("signals that face neither 'normal' nor 'reverse'", id_)
            else:
                seen.add(id_)
                if len(spots) > 1:
                    self._notes.drop("every place or direction of a signal but its first", id_)
                role = self._role(element, marks_its_signals)
                yield ImportedSignal(id_, name_of(element), spots[0][0], direction, role)

    def _what_else(self, element: Element) -> str:
        """Says what the element is instead, if it is not a kind of signal that a plant has."""
        id_, uses, roles = id_of(element), _uses(element), self._stated_roles(element)
        logic, construction = self._logic[id_], attribute(element, "signalConstruction", "type")
        if id_ in self._of_routes:
            return ""
        if roles:
            is_board = construction in _FIXED and roles[0] in (SignalRole.DISTANT, SignalRole.DWARF)
            return "fixed boards" if is_board else ""
        if self._functions(element) & {"repeater", "trackEnd"} or id_ in self._attendants:
            return _SIGNS
        if _ETCS in uses and _MOVEMENT not in uses:
            return (
                ""
                if logic
                else f"ETCS markers that the interlocking does not have {IF_A_MAIN_SIGNAL}"
            )
        if construction == "virtual" or any(is_true(own, "isVirtual") for own in logic):
            return f"virtual signals with no function and no route {IF_A_MAIN_SIGNAL}"
        if _MOVEMENT in uses:
            is_board = construction in _FIXED and _ETCS not in uses
            return (
                f"boards for train movements, with no route {IF_A_MAIN_SIGNAL}" if is_board else ""
            )
        if "isLevelCrossingSignal" in uses:
            return "crossings' own boards and indicators, since main signals protect ours"
        if uses:
            # A main signal may be described only by the speed that it can show.
            may_be_main = uses == {"isSpeedSignal"} and logic and is_true(element, "isSwitchable")
            return "" if may_be_main else _SIGNS
        if id_ in self._parents and not logic:
            return "posts that only carry other signals"
        return "fixed boards" if construction in _FIXED or self._is_fixed(element) else ""

    def _role(self, element: Element, marks_its_signals: bool) -> SignalRole:
        id_, functions = id_of(element), self._functions(element)
        if attribute(element, "signalConstruction", "type") in _FIXED:
            self._notes.assume("boards that have routes or a main function are signals", id_)
        if roles := self._stated_roles(element):
            if roles[0] is not SignalRole.DWARF and (
                "main+shunting" in functions or SignalRole.DWARF in roles
            ):
                self._notes.drop("the shunting aspect of main signals", id_)
            return roles[0]
        for function in sorted(functions - {"repeater", "trackEnd"}):
            self._notes.drop(f"the unknown signal function '{function}'", id_)
        if id_ in self._of_routes or _ETCS in _uses(element):
            return SignalRole.UNKNOWN
        is_left_out = not self._is_marked(element) and (marks_its_signals or _uses(element))
        return SignalRole.DOUBTFUL if is_left_out or self._is_fixed(element) else SignalRole.UNKNOWN

    def _functions(self, element: Element) -> set[str]:
        of_logic = {logic.get("function", "") for logic in self._logic[id_of(element)]}
        return (of_logic | set(refs(element, _MOVEMENT, "type"))) - {""}

    def _stated_roles(self, element: Element) -> list[SignalRole]:
        functions = self._functions(element)
        return [role for function, role in _ROLES.items() if function in functions]

    def _is_marked(self, element: Element) -> bool:
        """Whether the file says that the signal governs movements."""
        return _MOVEMENT in _uses(element) or bool(self._stated_roles(element))

    def _is_fixed(self, element: Element) -> bool:
        is_worked = attribute(element, "signalConstruction", "type") in _WORKED
        return self._tells_switchable and is_false(element, "isSwitchable") and not is_worked

    def _spots(self, element: Element) -> list[tuple[Spot, str]]:
        """Signals on one post may leave their place to the parent that stands for the post."""
        parent = self._document.by_id(element.get("belongsToParent"))
        own = self._measures.spots(element)
        return own if own or parent is None else self._measures.spots(parent)


def _uses(element: Element) -> set[str]:
    """Its children such as `isSpeedSignal`. `isValid` only has dates."""
    return {child.tag for child in element if child.tag.startswith("is")} - {"isValid"}
