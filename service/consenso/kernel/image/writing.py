"""A built program in, bytes out. Nothing here depends on a clock, a path or an order of hashing."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import TypeVar

import msgspec

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.base.reasons import Phrase, Reason
from consenso.kernel.declarations import (
    Command,
    Element,
    Indication,
    LinkEnd,
    Logic,
    Terminal,
    Value,
)
from consenso.kernel.image import layout
from consenso.kernel.image.columns import pack_numbers, pack_texts
from consenso.kernel.image.container import pack
from consenso.kernel.image.fingerprint import fingerprint_of, packed_relay_names
from consenso.kernel.image.network_sizes import measure
from consenso.kernel.image.site import Site
from consenso.kernel.ladder.readers import index_readers
from consenso.kernel.ladder.tables import NetworkNumbers, tabulate
from consenso.kernel.wiring.channels import Channel
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.server_map import Pin

Key = TypeVar("Key", bound=Hashable)


@collector_paused()
def write_image(
    *,
    name: str,
    plant_text: str,
    wiring_text: str | None,
    modbus_map_text: str | None,
    site: Site,
    logic: Logic,
    control: Logic,
    wirings: Sequence[ModuleWiring],
    pins: Sequence[Pin],
) -> bytes:
    writer = _LogicWriter(logic)
    stored = layout.StoredImage(
        fingerprint=fingerprint_of(logic, writer.tables),
        name=name,
        plant_text=plant_text,
        wiring_text=wiring_text,
        modbus_map_text=modbus_map_text,
        has_links=bool(logic.links),
        site=site,
        logic=writer.stored(),
        control=_LogicWriter(control).stored(),
        channels=[_encoded(list(map(_channel, wiring.channels))) for wiring in wirings],
        pins=tuple(pins),
    )
    return pack(msgspec.msgpack.encode(stored))


def _encoded(rows: object) -> msgspec.Raw:
    return msgspec.Raw(msgspec.msgpack.encode(rows))


def _channel(channel: Channel) -> layout.StoredChannel:
    return layout.StoredChannel(
        *channel.wire, channel.role, channel.table, channel.address, channel.bit, channel.inverted
    )


class _Places(dict[Key, int]):
    """Numbers things in the order in which they are first met."""

    def __missing__(self, key: Key) -> int:
        place = self[key] = len(self)
        return place


class _ConditionColumns:
    def __init__(self) -> None:
        self._literals: list[int] = []
        self._subjects: list[int] = []
        self._blamed: list[int] = []
        self._last_start = 0

    def add(
        self, literals: Iterable[int], subjects: Iterable[int], blamed: Iterable[int] = ()
    ) -> layout.Span:
        start = len(self._literals)
        self._literals += literals
        self._subjects += subjects
        self._blamed += blamed
        return start, len(self._literals)

    def add_overlapping(
        self, literals: list[int], subjects: list[int], blamed: list[int]
    ) -> layout.Span:
        """Where these begin as the last ones end, those rows serve both."""
        last = self._subjects[self._last_start :]
        common = len(last) - last.index(subjects[0]) if subjects and subjects[0] in last else 0
        pairs = (self._literals, literals), (self._subjects, subjects), (self._blamed, blamed)
        if common and any(column[-common:] != new[:common] for column, new in pairs):
            common = 0
        start, end = self.add(literals[common:], subjects[common:], blamed[common:])
        self._last_start = start - common
        return self._last_start, end

    def stored(self) -> layout.StoredConditions:
        columns = self._literals, self._subjects, self._blamed
        return layout.StoredConditions(*map(pack_numbers, columns))


class _LogicWriter:
    def __init__(self, logic: Logic) -> None:
        self._logic = logic
        self._numbers = NetworkNumbers(logic.program)
        self.tables = tabulate(logic.program, self._numbers)
        self._refs, self._phrases = _Places[Ref](), _Places[Phrase]()
        self._reasons = _Places[Reason]()
        self._values = _Places[tuple[bool, Value]]()
        self._guards, self._causes, self._cases = (_ConditionColumns() for _ in range(3))

    def stored(self) -> layout.StoredLogic:
        logic = self._logic
        # These go first, since they add to the networks and to every list that follows.
        elements = [_encoded(self._element(element)) for element in logic.elements.values()]
        hosted = list(map(self._command, logic.hosted.values()))
        module_live = [(self._refs[ref], relay.slot) for ref, relay in logic.module_live.items()]
        return layout.StoredLogic(
            self._program(),
            elements,
            module_live,
            logic.restart.slot,
            {neighbour: _link(end) for neighbour, end in logic.links.items()},
            hosted,
            self._guards.stored(),
            self._causes.stored(),
            self._cases.stored(),
            _stored_reasons(list(self._reasons)),
            list(self._refs),
            list(self._phrases),
            [value for _, value in self._values],
        )

    def _program(self) -> layout.StoredProgram:
        program, tables, numbers = self._logic.program, self.tables, self._numbers
        index, rule_names = index_readers(tables), _Places[str]()
        rules = [rule_names[rung.rule] for rung in program.rungs]
        return layout.StoredProgram(
            packed_relay_names(program),
            [counter.name for counter in program.counters],
            bytes(numbers.parallel),
            pack_numbers(numbers.term_starts),
            pack_numbers(numbers.terms),
            pack_numbers(measure(tables.relay_count, numbers.term_starts, numbers.terms)),
            len(tables.parallel),
            tables.kinds,
            pack_numbers(tables.conditions),
            pack_numbers(tables.targets),
            pack_numbers(tables.operands),
            pack_numbers(tables.presets_ns, "q"),
            list(rule_names),
            pack_numbers(rules),
            layout.StoredReaders(
                pack_numbers(index.starts),
                pack_numbers(index.readers),
                index.levels_at_rest,
                pack_numbers(index.settling_at_rest),
            ),
        )

    def _element(self, element: Element) -> layout.StoredElement:
        causes = element.causes
        return layout.StoredElement(
            self._refs[element.ref],
            element.properties,
            list(map(self._terminal, element.inputs)),
            list(map(self._terminal, element.outputs)),
            list(map(self._indication, element.indications.values())),
            # Last first, since a command's guards may end with those of the one before it.
            list(map(self._command, reversed(element.commands.values())))[::-1],
            element.acts_on,
            self._causes.add(
                [self._numbers[cause.applies] for cause in causes],
                [self._reasons[cause.reason] for cause in causes],
                [self._refs[cause.element] for cause in causes],
            ),
        )

    def _terminal(self, terminal: Terminal) -> layout.StoredTerminal:
        about = self._phrases[terminal.about]
        return layout.StoredTerminal(
            terminal.name,
            about,
            terminal.relay.slot,
            terminal.momentary,
            terminal.permits,
            int(terminal.edition),
        )

    def _value(self, value: Value) -> int:
        # To a dictionary, False and 0 are one key.
        return self._values[isinstance(value, bool), value]

    def _indication(self, indication: Indication) -> layout.StoredIndication:
        shown = [
            self._reasons[value] if isinstance(value, Reason) else ~self._value(value)
            for _, value in indication.cases
        ]
        return layout.StoredIndication(
            indication.name,
            self._phrases[indication.about],
            indication.type,
            self._numbers[indication.trusted],
            self._cases.add([self._numbers[condition] for condition, _ in indication.cases], shown),
            self._value(indication.otherwise),
            indication.counter.index if indication.counter else None,
            indication.alarm_rule,
            int(indication.edition),
        )

    def _command(self, command: Command) -> layout.StoredCommand:
        guards, phrases = command.guards, self._phrases
        return layout.StoredCommand(
            self._refs[command.element],
            command.name,
            phrases[command.about],
            [
                layout.StoredArgument(
                    given.name, phrases[given.about], given.type, given.relay.slot
                )
                for given in command.arguments
            ],
            self._guards.add_overlapping(
                [self._numbers[guard.holds] for guard in guards],
                [self._reasons[guard.reason] for guard in guards],
                [self._refs[guard.element] for guard in guards],
            ),
            command.request.slot,
            command.accepted.slot,
            command.aliases,
            command.duty,
            command.restricts,
        )


def _link(end: LinkEnd) -> layout.StoredLink:
    sent, received = ([relay.slot for relay in relays] for relays in (end.sent, end.received))
    return layout.StoredLink(end.live.slot, sent, received, sorted(end.forwarded), end.interface)


def _stored_reasons(reasons: Sequence[Reason]) -> layout.StoredReasons:
    texts = _Places[str]()
    columns = (
        [texts[reason.code] for reason in reasons],
        [texts[reason.rule] for reason in reasons],
        [texts[reason.element] for reason in reasons],
        accumulate((len(reason.parameters) for reason in reasons), initial=0),
        [texts[word] for reason in reasons for pair in reason.parameters for word in pair],
    )
    return layout.StoredReasons(pack_texts(texts), *map(pack_numbers, columns))
