"""Format 1 of an image's body, which is MessagePack. A change here needs a new format.

The bulk is in columns of 32-bit integers or of texts, as columns.py packs them. What is used many
times is stored once, in a list of `StoredLogic`, and named by its place there.
"""

from __future__ import annotations

from typing import Annotated

from msgspec import Meta, Raw, Struct

from consenso.base.names import Ref
from consenso.base.reasons import Phrase
from consenso.kernel.declarations import Duty, ValueType
from consenso.kernel.image.site import Site
from consenso.kernel.wiring.channels import ChannelRole
from consenso.kernel.wiring.server_map import Pin
from consenso.kernel.wiring.tables import ADDRESSES, Table

Index = Annotated[int, Meta(ge=0, lt=2**31)]
Numbers = memoryview
"""A column of integers. Decoded, it is a window on the body, so nothing is copied twice."""
Span = tuple[Index, Index]
"""The first row of a `StoredConditions`, and the row after the last."""


class _Row(Struct, array_like=True, forbid_unknown_fields=True, gc=False):
    """Stored without the names of its fields."""


class StoredNames(_Row):
    """For each relay, the places of the two halves of its name."""

    halves: bytes
    heads: Numbers
    tails: Numbers


class StoredReaders(_Row):
    """As in ladder/readers.py."""

    starts: Numbers
    readers: Numbers
    levels_at_rest: bytes
    settling_at_rest: Numbers


class StoredProgram(_Row):
    """As in ladder/tables.py, with the declarations' networks after those of the rungs."""

    relay_names: StoredNames
    counter_names: list[str]
    parallel: bytes
    term_starts: Numbers
    terms: Numbers
    sizes: Numbers
    """Of each network: see network_sizes.py."""
    rung_networks: Index
    """How many of the networks the rungs use."""
    kinds: bytes
    conditions: Numbers
    targets: Numbers
    operands: Numbers
    presets_ns: Numbers
    """These have 64 bits."""
    rule_names: list[str]
    rules: Numbers
    reader_index: StoredReaders


class StoredReasons(_Row):
    """A row for each reason. Codes, rules, elements and parameters are places in `texts`."""

    texts: bytes
    codes: Numbers
    rules: Numbers
    elements: Numbers
    parameter_starts: Numbers
    parameters: Numbers
    """Names and values in turn."""


class StoredConditions(_Row):
    """A row for each guard, cause or case."""

    literals: Numbers
    subjects: Numbers
    """A reason's row. In a case it may be negative: -1 is the first of the plain `values`."""
    blamed: Numbers
    """The place in `refs` of the element that stands in the way. Cases have none."""


class StoredTerminal(_Row):
    name: str
    about: Index
    slot: Index
    momentary: bool
    permits: bool
    edition: Index = 1


class StoredIndication(_Row):
    name: str
    about: Index
    type: ValueType
    trusted: Index
    cases: Span
    otherwise: Index
    counter: Index | None
    alarm_rule: str | None
    edition: Index


class StoredArgument(_Row):
    name: str
    about: Index
    type: ValueType
    slot: Index


class StoredCommand(_Row):
    element: Index
    name: str
    about: Index
    arguments: list[StoredArgument]
    guards: Span
    request: Index
    accepted: Index
    aliases: tuple[str, ...]
    duty: Duty
    restricts: bool


class StoredElement(_Row):
    ref: Index
    properties: dict[str, str]
    inputs: list[StoredTerminal]
    outputs: list[StoredTerminal]
    indications: list[StoredIndication]
    commands: list[StoredCommand]
    acts_on: str | None
    causes: Span


class StoredLink(_Row):
    live: Index
    sent: list[Index]
    received: list[Index]
    forwarded: list[str]
    interface: str


class StoredLogic(_Row):
    program: StoredProgram
    elements: list[Raw]
    """Each is a StoredElement. Decoding one at a time leaves no gaps in memory."""
    module_live: list[tuple[Index, Index]]
    restart: Index
    links: dict[str, StoredLink]
    hosted: list[StoredCommand]
    guards: StoredConditions
    causes: StoredConditions
    cases: StoredConditions
    reasons: StoredReasons
    refs: list[Ref]
    phrases: list[Phrase]
    values: list[bool | int | str]


class StoredChannel(_Row):
    element: Ref
    terminal: str
    role: ChannelRole
    table: Table
    address: Annotated[int, Meta(ge=0, lt=ADDRESSES)]
    bit: Annotated[int, Meta(ge=0, lt=16)] | None
    inverted: bool


class StoredLabel(Struct, kw_only=True):
    """Decoding only this skips the rest of the body."""

    fingerprint: str
    name: str
    plant_text: str
    wiring_text: str | None
    has_links: bool
    site: Site
    modbus_map_text: str | None = None


class StoredImage(StoredLabel, kw_only=True, forbid_unknown_fields=True):
    logic: StoredLogic
    control: StoredLogic
    channels: list[Raw]
    """A list of StoredChannel for each module of the site that this share runs."""
    pins: tuple[Pin, ...] = ()
