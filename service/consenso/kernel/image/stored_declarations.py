"""Reads the elements of an image, with their terminals, indications and commands."""

from __future__ import annotations

from collections.abc import Sequence
from sys import intern

import msgspec

from consenso.base.names import Ref
from consenso.kernel.declarations import (
    Argument,
    Command,
    Element,
    Indication,
    LinkEnd,
    Logic,
    Terminal,
    ValueType,
)
from consenso.kernel.image.contents import require, unsound
from consenso.kernel.image.layout import (
    Span,
    StoredCommand,
    StoredElement,
    StoredIndication,
    StoredLink,
    StoredLogic,
    StoredTerminal,
)
from consenso.kernel.image.stored_conditions import read_conditions
from consenso.kernel.image.stored_program import read_program
from consenso.kernel.ladder import Relay
from consenso.kernel.ladder.tables import NO_WRITER
from consenso.kernel.numbered import Conditional, ConditionRows, Item, Subject


def read_logic(stored: StoredLogic) -> Logic:
    """Raises IndexError if a declaration names something that is not there."""
    return _LogicReader(stored).logic()


class _LogicReader:
    """Names are interned, since thousands of members share a few dozen."""

    def __init__(self, stored: StoredLogic) -> None:
        self._stored, self._refs, self._phrases = stored, stored.refs, stored.phrases
        self._program, sizes = read_program(stored.program)
        self._networks, self._writers = self._program.networks, self._program.tables.writers
        self._guards, self._causes, self._cases = read_conditions(stored, self._networks, sizes)
        self._sizes = sizes
        self._trusted: list[int] = []
        self._claimed: set[int] = set()

    def logic(self) -> Logic:
        stored = self._stored
        rows = map(msgspec.msgpack.Decoder(StoredElement).decode, stored.elements)
        elements = {element.ref: element for element in map(self._element, rows)}
        self._sizes.require_bounded(self._trusted, "indications")
        require(len(elements) == len(stored.elements), "an element is declared twice")
        return Logic(
            self._program,
            elements,
            {self._refs[ref]: self._input(slot) for ref, slot in stored.module_live},
            self._input(stored.restart),
            {neighbour: self._link(link) for neighbour, link in stored.links.items()},
            {command.path: command for command in map(self._command, stored.hosted)},
        )

    def _input(self, slot: int) -> Relay:
        if self._writers[slot] != NO_WRITER:
            raise unsound(f"a rung writes the input {self._program.relay_names[slot]!r}")
        return self._networks.relay(slot)

    def _relay(self, slot: int) -> Relay:
        require(slot < len(self._writers), "a relay is out of range")
        return self._networks.relay(slot)

    def _terminal(self, ref: Ref, stored: StoredTerminal, relay: Relay) -> Terminal:
        require(relay.slot not in self._claimed, "two terminals share a relay")
        self._claimed.add(relay.slot)
        about = self._phrases[stored.about]
        return Terminal(
            ref, intern(stored.name), about, relay, stored.momentary, stored.permits, stored.edition
        )

    def _output(self, ref: Ref, stored: StoredTerminal) -> Terminal:
        require(self._writers[stored.slot] != NO_WRITER, "no rung writes an output")
        return self._terminal(ref, stored, self._networks.relay(stored.slot))

    def _element(self, stored: StoredElement) -> Element:
        ref = self._refs[stored.ref]
        require("/" not in ref.area + ref.id, "an element's name holds a slash")
        indications = [self._indication(ref, indication) for indication in stored.indications]
        return Element(
            ref,
            {intern(name): intern(text) for name, text in stored.properties.items()},
            [self._terminal(ref, wire, self._input(wire.slot)) for wire in stored.inputs],
            [self._output(ref, wire) for wire in stored.outputs],
            {indication.name: indication for indication in indications},
            {command.name: command for command in map(self._command, stored.commands)},
            stored.acts_on,
            _within(self._causes, stored.causes),
        )

    def _indication(self, ref: Ref, stored: StoredIndication) -> Indication:
        self._trusted.append(stored.trusted)
        counts = stored.type is ValueType.COUNT
        require(counts == (stored.counter is not None), "an indication's counter does not fit it")
        return Indication(
            ref,
            intern(stored.name),
            self._phrases[stored.about],
            stored.type,
            self._networks[stored.trusted],
            _within(self._cases, stored.cases),
            self._stored.values[stored.otherwise],
            None if stored.counter is None else self._program.counters[stored.counter],
            stored.alarm_rule and intern(stored.alarm_rule),
            stored.edition,
        )

    def _command(self, stored: StoredCommand) -> Command:
        arguments = [
            Argument(given.name, self._phrases[given.about], given.type, self._input(given.slot))
            for given in stored.arguments
        ]
        return Command(
            self._refs[stored.element],
            intern(stored.name),
            self._phrases[stored.about],
            tuple(arguments),
            _within(self._guards, stored.guards),
            self._input(stored.request),
            self._relay(stored.accepted),
            stored.aliases,
            stored.duty,
            stored.restricts,
        )

    def _link(self, stored: StoredLink) -> LinkEnd:
        return LinkEnd(
            self._input(stored.live),
            tuple(map(self._relay, stored.sent)),
            tuple(map(self._input, stored.received)),
            frozenset(stored.forwarded),
            stored.interface,
        )


def _within(rows: ConditionRows[Item, Subject], span: Span) -> Sequence[Item]:
    start, end = span
    require(start <= end <= len(rows.literals), "a list of conditions is out of range")
    return Conditional(rows, start, end - start) if start < end else ()
