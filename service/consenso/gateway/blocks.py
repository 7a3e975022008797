"""The notes of the blocks (DEG-6), by the element that shows them."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from consenso.base.names import Kind, Ref
from consenso.protocol.blocking import BlockList, BlockNote


def by_element(blocks: BlockList, known: Iterable[Ref]) -> dict[Ref, list[BlockNote]]:
    """One whose element is gone is shown by every controller, since each must be resumed."""
    found: dict[Ref, list[BlockNote]] = defaultdict(list)
    for block in sorted(blocks.standing, key=lambda block: block.number):
        found[Ref.from_path(block.element)].append(block)
    for ref in known if blocks.lost else ():
        if ref.kind is Kind.CONTROLLERS:
            found[ref] += blocks.lost
    return dict(found)


def as_text(blocks: Sequence[BlockNote]) -> str:
    """JSON, so that no note can pass for another block."""
    rows = [
        {
            "element": block.element,
            "number": block.number,
            "user": block.user,
            "note": block.note,
            "since": f"{datetime.fromtimestamp(block.since, UTC):%Y-%m-%dT%H:%M:%SZ}",
        }
        for block in blocks
    ]
    return json.dumps(rows, ensure_ascii=False) if rows else ""
