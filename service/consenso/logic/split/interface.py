"""What two neighbours must agree on. Everything else in their plants may differ."""

from __future__ import annotations

import hashlib
import json

from consenso.logic.split.needs import Needs


def interface_of(needs: Needs, station: str, neighbour: str, edition: int) -> str:
    """A hash that is the same at both ends.

    It covers the name and the place of every bit of each message, how it is carried, and the
    commands that either end decides for the other. The rules' edition fixes what a name means.
    """
    pair = sorted((station, neighbour))
    parts = [_one_way(needs, *pair), _one_way(needs, *reversed(pair))]
    return hashlib.sha256(json.dumps([int(edition), *parts]).encode()).hexdigest()


def _one_way(needs: Needs, sender: str, receiver: str) -> list[object]:
    how = needs.borrowed[receiver]
    relays = [(relay.name, how[relay].name) for relay in needs.message(sender, receiver)]
    commands = sorted(
        (command.path, [argument.name for argument in command.arguments])
        for ref, element in needs.logic.elements.items()
        if (needs.hosts[ref.area], needs.runner_of_element(element)) == (sender, receiver)
        for command in element.commands.values()
    )
    return [sender, relays, commands]
