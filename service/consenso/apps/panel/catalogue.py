"""What a daemon offers to this user. The page builds its keys and lamps from it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from consenso.apps.client.session import Session
from consenso.base.wording import say
from consenso.kernel.declarations import Command, Duty, Element, Logic, ValueType
from consenso.protocol.opcua_names import READ_RELAYS, WHY


async def read_catalogue(session: Session, logic: Logic) -> dict[str, dict[str, Any]]:
    """The daemon says what there is. Our own copy of the logic only adds the words."""
    offered = [
        (ref, name) for ref, listing in session.listings.items() for name in listing.commands
    ]
    signatures, permitted = await session.signatures(offered), await session.permitted(offered)
    catalogue = {}
    for ref, listing in session.listings.items():
        element = logic.elements.get(ref, Element(ref))
        aliases = {alias for command in element.commands.values() for alias in command.aliases}
        meanings = {name: say(indication.about) for name, indication in element.indications.items()}
        catalogue[ref.path] = {
            "properties": element.properties,
            "indications": {name: meanings.get(name, "") for name in listing.indications},
            "alarms": listing.alarms,
            "figures": listing.figures,
            "explains": WHY in listing.queries and READ_RELAYS in listing.queries,
            "commands": [
                {
                    "name": name,
                    "permitted": (ref, name) in permitted,
                    **_words(element.commands.get(name), signatures[ref, name]),
                }
                for name in listing.commands
                if name not in aliases
            ],
        }
    return catalogue


def _words(command: Command | None, signature: Mapping[str, ValueType]) -> dict[str, Any]:
    meanings = (
        {argument.name: say(argument.about) for argument in command.arguments} if command else {}
    )
    return {
        "description": say(command.about) if command else "",
        "duty": command.duty if command else Duty.ORDINARY,
        "arguments": [
            {"name": name, "type": type_, "description": meanings.get(name, "")}
            for name, type_ in signature.items()
        ],
    }
