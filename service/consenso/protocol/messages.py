"""The conversation between the controller and its gateway, in the order in which it happens."""

from __future__ import annotations

from typing import Annotated

from msgspec import Meta

from consenso.base.addresses import Address
from consenso.protocol.blocking import BlockList
from consenso.protocol.commands import Answer, Inquiry, Submission
from consenso.protocol.events import AlarmState, CommandEvent, LoginEvent, PlantEvent
from consenso.protocol.fields import Count, ElementPath, Tagged
from consenso.protocol.health import ChoresReport, HealthReport, ScanTimes
from consenso.protocol.pair import PairStatus
from consenso.protocol.stream import Beat, ScanChanges, WholeState

BEAT_EVERY_S = 0.5
MAX_GATEWAY_MESSAGE_BYTES = 64_000
"""Several times the longest command that the gateway accepts from a client."""


class GatewayStart(Tagged, frozen=True):
    """The controller's first message. Only the image goes before it, bare, to save a copy.

    Secrets travel in it, as others can read a command line.
    """

    settings: bytes
    """JSON, which the controller does not read."""
    bound: dict[str, Address] = {}
    """Where an earlier gateway listened. Clients must find its successor on the same ports."""
    figures: dict[str, str] = {}
    """What earlier gateways asked to have kept, by the crossing."""


class Subscribe(Tagged, frozen=True):
    """The gateway wants the change stream: at its start, and again if it finds a gap."""

    after: Count | None = None
    """The scan of the state that it has, if it has one."""


class AlarmList(Tagged, frozen=True):
    """Every alarm that was ever raised, by its path, for a gateway that may have missed events."""

    alarms: dict[str, AlarmState]


class GatewayReady(Tagged, frozen=True):
    opcua: Address
    metrics: Address | None = None
    mqtt: str | None = None
    """The broker's URL."""
    uri: str = ""
    """The OPC UA server's ApplicationUri."""


class GatewayFailed(Tagged, frozen=True):
    """Its settings cannot work."""

    cause: str


class GatewayAlive(Tagged, frozen=True):
    pass


class RecordEvent(Tagged, frozen=True):
    """A login, or a command that the gateway refused. It is announced like any other event."""

    event: CommandEvent | LoginEvent

    def __post_init__(self) -> None:
        event = self.event
        if isinstance(event, CommandEvent) and (event.accepted or event.id or not event.reason):
            raise ValueError("a gateway only refuses a command, with a reason, and settles no id")


class KeepFigures(Tagged, frozen=True):
    """The controller keeps this text in the journal, unread, for the next gateway.

    A standby that joins passes the active daemon's on to its own gateway.
    """

    crossing: ElementPath
    text: Annotated[str, Meta(max_length=2_000)]


class NextImage(Tagged, frozen=True):
    """A piece of the image that a reload is about to run, so that the gateway can get ready.

    A piece that starts at 0 replaces any earlier image. With a size of 0, the reload is off.
    """

    start: int
    piece: bytes
    size: int


class NextImageRead(Tagged, frozen=True):
    """The gateway can now change to that image at once."""


class ImageChanged(Tagged, frozen=True):
    """All that follows is of the next image, and the change stream begins with a whole state."""


ToController = (
    Subscribe
    | NextImageRead
    | GatewayReady
    | GatewayFailed
    | GatewayAlive
    | Submission
    | Inquiry
    | RecordEvent
    | KeepFigures
)
ToGateway = (
    GatewayStart
    | NextImage
    | ImageChanged
    | WholeState
    | ScanChanges
    | Beat
    | HealthReport
    | ChoresReport
    | ScanTimes
    | AlarmList
    | BlockList
    | PlantEvent
    | Answer
    | PairStatus
    | KeepFigures
)
