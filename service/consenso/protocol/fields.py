"""What every message is built from."""

from __future__ import annotations

from typing import Annotated

import msgspec
from msgspec import Meta

MAX_TEXT_LENGTH = 500
MAX_ID_LENGTH = 64

Text = Annotated[str, Meta(max_length=MAX_TEXT_LENGTH)]
Count = Annotated[int, Meta(ge=0, le=2**63 - 1)]
ElementPath = Annotated[str, Meta(pattern="^[^/]+/[^/]+/[^/]+$")]
"""`Area/Kind/Id`."""
CommandId = Annotated[str, Meta(max_length=MAX_ID_LENGTH)]
"""Chosen by the client. Empty if it chose none."""
Arguments = dict[str, bool | Text]


class Strict(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Frozen. Decoding refuses a field that is unknown, missing or of the wrong type."""


class Tagged(Strict, frozen=True, tag=True, tag_field="kind"):
    """It travels with the name of its class, so that a reader can tell it from the others."""
