"""Checks what the gateway sends, before any of it gets near the scan or the journal."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from consenso.protocol.link import MAX_TEXT_LENGTH, Message

MAX_MESSAGE_BYTES = 64_000
"""Several times the longest command that the gateway accepts from a client."""
_Count = Annotated[int, Field(ge=0, lt=2**63)]
_Text = Annotated[str, Field(max_length=MAX_TEXT_LENGTH)]


class Malformed(Exception):
    pass


class _Fields(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class _Bare(_Fields):
    kind: Literal["subscribe", "alive"]


class _Ready(_Fields):
    kind: Literal["ready"]
    bound: dict[Literal["opcua", "metrics"], Annotated[tuple[str, int], Field(strict=False)]]


class _Failed(_Fields):
    kind: Literal["failed"]
    cause: str


class _Asked(_Fields):
    element: str = Field(pattern="^[^/]+/[^/]+/[^/]+$")
    command: str
    user: _Text
    arguments: dict[str, bool | _Text]


class _Command(_Asked):
    kind: Literal["command"]
    id: int
    sent_ns: _Count
    roles: list[str]
    stations: list[str]
    occurrence: int = 0


class _Refusal(_Asked):
    type: Literal["command"]
    accepted: Literal[False]
    rule: str
    message: str


class _Login(_Fields):
    type: Literal["login"]
    user: str
    host: str
    accepted: bool


class _Record(_Fields):
    kind: Literal["record"]
    event: _Refusal | _Login = Field(discriminator="type")


_Any = _Bare | _Ready | _Failed | _Command | _Record
_MESSAGES: TypeAdapter[_Any] = TypeAdapter(Annotated[_Any, Field(discriminator="kind")])


def check(message: Message) -> None:
    """Raises Malformed."""
    try:
        _MESSAGES.validate_python(message)
    except ValidationError as error:
        first = error.errors()[0]
        raise Malformed(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
