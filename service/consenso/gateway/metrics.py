"""What /metrics and /health say."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from http import HTTPStatus
from itertools import accumulate
from typing import Any

from prometheus_client import CollectorRegistry, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from consenso.base.chores import ChoreReport, Chores
from consenso.base.names import Kind
from consenso.controller.timing import BOUNDS_S
from consenso.gateway.desk import Desk
from consenso.gateway.figures import FIGURES
from consenso.gateway.http import Page
from consenso.gateway.logins import Logins
from consenso.gateway.mqtt import Publisher
from consenso.gateway.opcua.server import OpcUaServer
from consenso.gateway.view import View

_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_RUNNING_TOTALS = {"Closures": "closures_total", "SecondsClosed": "closed_seconds_total"}


def _family(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"consenso_{name}", meaning, labels=[label] if label else [])
    for text, value in values.items():
        family.add_metric([text] if label else [], value)
    return family


def _single(name: str, meaning: str, value: float) -> Metric:
    return _family(name, meaning, "", {"": value})


def _ages(sources: Mapping[str, Any]) -> dict[str, float]:
    return {name: one["age_ns"] / 1e9 for name, one in sources.items() if one["age_ns"] is not None}


def _histogram(name: str, meaning: str, sent: Mapping[str, Any]) -> Metric:
    buckets = list(zip([*map(str, BOUNDS_S), "+Inf"], accumulate(sent["counts"]), strict=True))
    return HistogramMetricFamily(f"consenso_{name}", meaning, buckets, sent["total"])


class Monitor(Collector):
    def __init__(
        self,
        plant: str,
        view: View,
        opcua: OpcUaServer,
        mqtt: Publisher | None,
        logins: Logins,
        desk: Desk,
        chores: Chores,
    ) -> None:
        self._plant = plant
        self._view = view
        self._opcua = opcua
        self._mqtt = mqtt
        self._logins = logins
        self._desk = desk
        self._chores = chores
        self._vital_chores: Mapping[str, ChoreReport] = {}
        self._health: Mapping[str, Any] = {}
        self._commands = Counter(accepted=0, refused=0)
        self._registry = CollectorRegistry()
        self._registry.register(self)

    def take_health(self, message: Mapping[str, Any]) -> None:
        self._health = message

    def take_chores(self, reports: Mapping[str, ChoreReport]) -> None:
        self._vital_chores = reports

    def failing(self) -> dict[str, str]:
        """The chores of either process that are failing, with their causes."""
        return {name: report["cause"] for name, report in self._reports() if report["cause"]}

    def _reports(self) -> Iterable[tuple[str, ChoreReport]]:
        return {**self._vital_chores, **self._chores.report()}.items()

    def count(self, event: Mapping[str, Any]) -> None:
        if event["type"] == "command":
            self._commands["accepted" if event["accepted"] else "refused"] += 1

    def pages(self) -> dict[str, Callable[[], Page]]:
        return {"/metrics": self._metrics_page, "/health": self._health_page}

    def _metrics_page(self) -> Page:
        return Page(HTTPStatus.OK, generate_latest(self._registry), _CONTENT_TYPE)

    def _health_page(self) -> Page:
        """A lost module, link or broker is no reason to restart, so it still gives 200."""
        modules = self._health.get("modules", {})
        problems = [f"module {name} is lost" for name in modules if not modules[name]["live"]]
        problems += [
            f"the link to {name} is lost: {link['trouble']}"
            for name, link in self._health.get("links", {}).items()
            if link["trouble"]
        ]
        problems += [f"chore '{name}' is failing: {why}" for name, why in self.failing().items()]
        if self._mqtt and not self._mqtt.is_connected:
            problems.append("the MQTT broker is not connected")
        code, status = HTTPStatus.OK, "degraded" if problems else "ok"
        if not self._view.is_live:
            code, status, problems = HTTPStatus.SERVICE_UNAVAILABLE, "down", ["the scan is silent"]
        body = json.dumps({"status": status, "plant": self._plant, "problems": problems})
        return Page(code, f"{body}\n".encode(), "application/json")

    def collect(self) -> Iterable[Metric]:
        found = [_single("scan_up", "1 while the scan is heard from", self._view.is_live)]
        of_the_health = [self._of_the_scan, self._of_the_links] if self._health else []
        for part in (*of_the_health, self._of_the_railway, self._of_the_gateway):
            with self._chores["metrics"]:
                found += part()
        return [*found, *self._of_the_chores()]

    def _of_the_chores(self) -> Iterator[Metric]:
        failing = {name: bool(report["cause"]) for name, report in self._reports()}
        yield _family("chore_failing", "1 while work that is not vital fails", "chore", failing)
        counts = {name: report["failures"] for name, report in self._reports()}
        yield _family("chore_failures_total", "How often it has failed", "chore", counts)

    def _of_the_scan(self) -> Iterator[Metric]:
        health, scan, is_live = self._health, self._health["scan"], self._view.is_live
        yield _histogram("scan_duration_seconds", "How long a scan takes", scan["duration"])
        yield _histogram("scan_lateness_seconds", "How late a scan begins", scan["lateness"])
        yield _single("scan_overruns_total", "Scans that outlasted their period", scan["overruns"])
        yield _single("scans_skipped_total", "Scans left out after overruns", scan["skipped"])
        modules = health["modules"]
        live = {name: is_live and one["live"] for name, one in modules.items()}
        yield _family("module_up", "1 while its data is fresh", "module", live)
        # A silent scan has no news of the modules, and their last ages would look healthy.
        ages = _ages(modules if is_live else {})
        yield _family("io_age_seconds", "The age of its newest inputs", "module", ages)
        yield _single("gateway_restarts_total", "Gateway restarts", health["gateway_restarts"])
        yield _single("events_dropped_total", "Events that it missed", health["dropped_events"])

    def _of_the_links(self) -> Iterator[Metric]:
        links, is_live = self._health["links"], self._view.is_live
        if not links:
            return
        live = {name: is_live and not one["trouble"] for name, one in links.items()}
        yield _family("link_up", "1 while its data is fresh", "neighbour", live)
        ages = _ages(links if is_live else {})
        yield _family("link_age_seconds", "How old its data may be", "neighbour", ages)
        rejected = self._health["rejected_frames"]
        yield _family("link_frames_rejected_total", "Frames not believed", "fault", rejected)

    def _of_the_railway(self) -> Iterator[Metric]:
        figures: dict[str, dict[str, float]] = {name: {} for name in FIGURES}
        uses: dict[str, float] = {}
        for one in self._view.readings.values():
            if one.indication is None:
                figures[one.name][str(one.element)] = float(one.value)
            elif one.name == "Uses":
                is_key = one.element.kind is Kind.KEYS
                uses[str(one.element) if is_key else one.element.path] = float(one.value)
        for name, values in figures.items():
            ending = _RUNNING_TOTALS.get(name) or re.sub(r"\B([A-Z])", r"_\1", name).lower()
            yield _family(f"crossing_{ending}", FIGURES[name], "crossing", values)
        yield _family("key_uses_total", "How often the key was operated", "key", uses)
        states = self._opcua.conditions.states()
        yield _single("alarms_active", "Alarms that stand", sum(one.active for one in states))
        waiting = sum(not one.acknowledged for one in states)
        yield _single("alarms_unacknowledged", "Alarms that want acknowledging", waiting)

    def _of_the_gateway(self) -> Iterator[Metric]:
        opcua, mqtt = self._opcua, self._mqtt
        yield _family("commands_total", "Commands answered", "outcome", self._commands)
        yield _single("commands_throttled_total", "Calls over the rate", self._desk.throttled)
        yield _single("logins_refused_total", "Wrong names or passwords", self._logins.refused)
        yield _single("opcua_sessions", "Open sessions", opcua.session_count)
        yield _single("opcua_monitored_items", "Monitored items", opcua.monitored_item_count)
        if mqtt:
            yield _single("mqtt_up", "1 while the broker is connected", mqtt.is_connected)
            yield _single("mqtt_events_dropped_total", "Events that it missed", mqtt.dropped)
