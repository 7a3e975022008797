"""Finds the retained topics of equipment and stations that the plant no longer has.

There are two sources: what the broker retains, and a list in the state folder of what this daemon
has published. The list serves where the broker lets us read nothing.
"""

from __future__ import annotations

import asyncio
import contextlib
import json
import time
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import aiomqtt

from consenso.base.files.text import replace_text
from consenso.base.lifetime import raise_if_cancelled
from consenso.base.names import Ref
from consenso.gateway.mqtt_topics import element_topic, status_topic, topic
from consenso.kernel.image import Image

LIST_NAME = "mqtt-topics.json"
SURVEY_QUIET_S = 0.2
"""MQTT does not mark the last retained message, so a pause this long is taken for the end."""
SURVEY_LIMIT_S = 5.0


def decoded(payload: bytes) -> dict[str, Any]:
    """Empty for anything that Consenso cannot have written."""
    with contextlib.suppress(ValueError, RecursionError):
        fields = json.loads(payload)
        if isinstance(fields, dict) and fields.keys() >= {"schema", "time", "quality"}:
            return fields
    return {}


async def survey(client: aiomqtt.Client, plant: str, own_status: str) -> dict[str, bytes]:
    """What the broker retains of this plant. We stay subscribed to our own status."""
    statuses = status_topic(plant, None)
    filters = [statuses, f"{statuses}/+", f"{topic(plant)}/+/+/+"]
    others = [name for name in filters if name != own_status]
    wanted = [(name, 0) for name in (own_status, *others)]
    await client.subscribe(wanted, timeout=SURVEY_LIMIT_S)
    waiting, deadline = -1, time.monotonic() + SURVEY_LIMIT_S
    while waiting != len(client.messages) and time.monotonic() < deadline:
        raise_if_cancelled()
        waiting = len(client.messages)
        await asyncio.sleep(SURVEY_QUIET_S)
    await client.unsubscribe(others)
    raise_if_cancelled()
    heard = [await anext(client.messages) for _ in range(len(client.messages))]
    return {message.topic.value: message.payload for message in heard}


class Leftovers:
    def __init__(self, image: Image, elements: Iterable[Ref], state_dir: Path) -> None:
        site = image.site
        self._plant = image.name
        self._stations = set(site.stations)
        self._areas = {*site.stations, *site.lines}
        self.own_areas = sorted(filter(site.runs, self._areas))
        self._own_status = status_topic(image.name, image.area)
        self.in_use = {self._own_status, *(element_topic(image.name, ref) for ref in elements)}
        self._list = state_dir / LIST_NAME

    def find(self, retained: Mapping[str, bytes], listed: Iterable[str]) -> list[str]:
        heard = {name: decoded(data) for name, data in retained.items() if name not in self.in_use}
        # Where the broker shows what a topic holds now, that counts for more than our list.
        ours = {name for name, fields in heard.items() if self._is_our_kind(name, fields)}
        ours |= set(listed) - heard.keys() - self.in_use
        taken = self._run_by_others(heard)
        return sorted(name for name in ours if self._is_gone(name, taken))

    def read_list(self) -> set[str]:
        try:
            names = json.loads(self._list.read_bytes())
        except (FileNotFoundError, ValueError):
            return set()
        return set(map(str, names)) if isinstance(names, list) else set()

    def write_list(self, names: Collection[str]) -> None:
        replace_text(self._list, json.dumps(sorted(names), indent=0))

    def _is_our_kind(self, name: str, fields: Mapping[str, Any]) -> bool:
        if self._is_status(name):
            return fields.get("status") == "offline"
        try:
            return name == element_topic(self._plant, Ref.from_path(str(fields.get("element"))))
        except ValueError:
            return False

    def _is_status(self, name: str) -> bool:
        return status_topic(self._plant, None) in (name, name.rpartition("/")[0])

    def _run_by_others(self, heard: Mapping[str, Mapping[str, Any]]) -> set[str] | None:
        """The areas of other daemons that are online, whose plant file may be newer than ours.

        None if one of them does not say which it runs.
        """
        taken: set[str] = set()
        for name, fields in heard.items():
            if self._is_status(name) and fields.get("status") == "online":
                if not isinstance(areas := fields.get("areas"), list):
                    return None
                taken.update(map(str, areas))
        return taken

    def _is_gone(self, name: str, taken: Collection[str] | None) -> bool:
        prefix = f"{topic(self._plant)}/"
        if not name.startswith(prefix) or "+" in name or "#" in name:
            return False
        match list(map(unquote, name.removeprefix(prefix).split("/"))):
            case ["status", station]:
                return station not in self._stations
            case [area, _kind, _id] if area in self.own_areas:
                return area not in (taken or ())
            case [area, _kind, _id] if area not in self._areas:
                return taken is not None and area not in taken
        return False
