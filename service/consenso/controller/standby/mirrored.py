"""A journalled machine whose scans another can repeat, and that can repeat another's."""

from __future__ import annotations

import zlib
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, cast

from consenso.controller.journal.block_book import KEPT_AS, BlockBook
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.past_commands import PastCommand, as_past
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.records import EntryType, JournalEntry, Snapshot
from consenso.controller.standby.stream import ScannedOrder, ScanRecord
from consenso.kernel.commands import Request
from consenso.kernel.declarations import Command
from consenso.kernel.health import Health
from consenso.kernel.image import Image
from consenso.kernel.scan import ScanInput, ScanResult
from consenso.protocol.commands import REMEMBERED_IDS
from consenso.protocol.fields import Arguments


class Diverged(Exception):
    """The same scan gave other relays here. This machine is as it was before that scan."""


class MirroredMachine(JournalledMachine):
    def __init__(self, *arguments: Any, **named: Any) -> None:
        self.on_scan: Callable[[ScanRecord], None] = lambda record: None
        """Called before the scan's outputs go to the field."""
        self.on_drop: Callable[[], None] = lambda: None
        self.standby_has: Callable[[], int | None] = lambda: None
        """The last scan that the standby has stored. None if nothing waits for a standby."""
        self.on_stored: Callable[[], None] = lambda: None
        """The writer's thread calls it after every commit."""
        self.clock_ns = 0
        """The program's own clock, at its last scan. It is the first active daemon's, less gaps."""
        self._shift_ns: int | None = None
        self._unsent: list[JournalEntry] = []
        self._joined_at = 0
        super().__init__(*arguments, **named)
        self.commands = deque(self.recovery.commands, REMEMBERED_IDS)
        """The newest that had an id, whichever daemon took them."""
        self._kept = self.recorder.kept
        """As last sent or received."""
        self.recorder.on_entry = self._note_entry

    def _name_program(self, image: Image) -> None:
        super()._name_program(image)
        self._input_slots = frozenset(relay.slot for relay in image.logic.program.inputs)
        self._commands: dict[str, Command] = image.logic.commands()

    @property
    def is_restarting(self) -> bool:
        """Whether the next scan must drop the outputs, or latch the loss of the state."""
        return self._restarting or self._lost_state is not None

    @property
    def is_storing(self) -> bool:
        return not self._writer.is_idle

    @property
    def disk_trouble(self) -> str:
        return self._writer.trouble.cause if self._writer.trouble else ""

    # As the active daemon

    @property
    def mirrored(self) -> int:
        has = self.standby_has()
        return super().mirrored if has is None else has

    def begin_term(self) -> None:
        """The next scan follows the last at once, so no timer counts the time in between."""
        self._shift_ns = None

    def restart(self, *, is_restrictive: bool = False) -> None:
        self.drop_outputs()
        self._restarting = True
        if is_restrictive:
            self._lost_state = Health.STATE_DAMAGED

    def drop_outputs(self) -> None:
        self.on_drop()
        super().drop_outputs()

    def skip_to(self, scan: int) -> None:
        """Between scans. The next one has the number after that, if it is not past it already."""
        self.machine.scan = self.recorder.scan = max(self.scans, scan)

    def step(
        self, now_ns: int, inputs: Mapping[int, bool], orders: Sequence[UserRequest] = ()
    ) -> ScanResult:
        if self._shift_ns is None:
            self._shift_ns = self.clock_ns - now_ns if self.clock_ns else 0
        self.clock_ns = now_ns + self._shift_ns
        restarts = self._restarting
        result = super().step(self.clock_ns, inputs, orders)
        if result.disagreement:
            self.on_drop()
        else:
            self.on_scan(self._record_of(result, orders, restarts))
        return result._replace(now_ns=now_ns)

    def _record_of(
        self, result: ScanResult, orders: Sequence[UserRequest], restarts: bool
    ) -> ScanRecord:
        is_input, before = self._input_slots.__contains__, self._kept
        entries, self._unsent, self._kept = tuple(self._unsent), [], self.recorder.kept
        return ScanRecord(
            result.scan,
            self.clock_ns,
            self.durable,
            zlib.crc32(self.machine.relays),
            {slot: level for slot, level in result.relays.items() if is_input(slot)},
            tuple(
                ScannedOrder(request.command.path, cast(Arguments, request.arguments), user, id_)
                for request, user, id_ in orders
            ),
            restarts,
            entries,
            {name: part for name, part in self._kept.items() if before.get(name) is not part},
        )

    def _note_entry(self, entry: JournalEntry) -> None:
        detail = entry.detail or {}
        if entry.type is EntryType.COMMAND and "id" in detail:
            self.commands.append(as_past(entry, detail))
        # The standby makes a scanned command's entry itself.
        if "scanned" not in detail:
            self._unsent.append(entry)

    # As the standby

    @property
    def stored(self) -> int:
        """The last of the active daemon's scans that a restart here would know of."""
        durable = self._writer.durable
        if durable < self._joined_at:
            return 0
        return self.scans if self.recorder.is_idle else durable

    def adopt(
        self,
        state: Snapshot,
        scan: int,
        clock_ns: int,
        standing: Collection[int],
        commands: Iterable[PastCommand],
    ) -> None:
        """Takes the active daemon's state after that scan. Call it while nothing is being stored.

        The caller must then note it and flush the recorder, which begins a new file.
        """
        self.renew()
        machine, shown, first = self.machine, self.shown, state._replace(scan=scan)
        # An output that is held back waits for the scan of that state, as it does over there.
        machine.take_over(state.state(self.logic.program), state.scan - 1, standing)
        machine.scan = self._joined_at = scan
        shown.relays[:], shown.counts[:] = machine.relays, machine.counts
        shown.set(machine.outputs)
        self._writer.skip_to(first)
        self.recorder.go_on_from(first, scan)
        self.blocks, self._dropped, self._unlatched = BlockBook(self.logic, state), {}, {}
        self._lost_state, self._restarting, self._overran = None, False, False
        self.clock_ns, self._kept = clock_ns, state.kept
        self.commands = deque(commands, REMEMBERED_IDS)

    def follow(self, record: ScanRecord) -> ScanResult:
        """Runs the active daemon's scan, and records it. Raises Diverged."""
        self.skip_to(record.scan - 1)
        orders = [
            UserRequest(Request(self._commands[order.path], order.arguments), order.user, order.id)
            for order in record.orders
        ]
        requests = [order.request for order in orders]
        result = self.machine.step(
            ScanInput(record.clock_ns, record.inputs, requests, record.restart, record.durable)
        )
        if result.disagreement or zlib.crc32(self.machine.relays) != record.checksum:
            self._go_back(result)
            raise Diverged(f"scan {record.scan} gave other relays here")
        if record.kept:
            self._kept = {**self._kept, **record.kept}
        self.recorder.keep(self._kept)
        for entry in record.entries:
            self.recorder.add(entry)
        self.recorder.record(result, orders, record.restart)
        if KEPT_AS in record.kept:
            self.blocks = BlockBook(self.logic, self.state)
        self._unsent.clear()
        self.clock_ns, self._restarting = record.clock_ns, False
        return self._shown_result(result)

    def _go_back(self, result: ScanResult) -> None:
        if result.disagreement:
            why = self.channels.disagreed(result.disagreement, result.now_ns)
            self.recorder.note("Disagreement", why)
        self.restart()
        self.machine = self.channels.machine(self.state, self.scans)

    def _committed(self) -> None:
        super()._committed()
        self.on_stored()
