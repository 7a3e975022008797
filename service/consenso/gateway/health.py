"""What /health says."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from http import HTTPStatus

from consenso.gateway.http import Page
from consenso.kernel.image import Image
from consenso.protocol.health import HealthReport
from consenso.protocol.pair import Part
from consenso.protocol.pair_view import PairView


def health_page(
    image: Image,
    report: HealthReport | None,
    failing: Mapping[str, str],
    *,
    is_live: bool,
    lacks_broker: bool,
    pair: PairView | None,
) -> Page:
    """A lost module, link or broker is no reason to restart, so it still gives 200."""
    problems = list(_problems(report)) if report else []
    problems += [f"chore '{name}' is failing: {cause}" for name, cause in failing.items()]
    if lacks_broker:
        problems.append("the MQTT broker is not connected")
    if pair and not pair.redundant:
        problems.append(f"there is no redundancy: {pair.lack}")
    code, status = HTTPStatus.OK, "degraded" if problems else "ok"
    # One that is out of step waits for its partner or for etcd, which a restart would not help.
    if not is_live and not (pair and pair.role == Part.OUT_OF_STEP):
        code, status, problems = HTTPStatus.SERVICE_UNAVAILABLE, "down", ["the scan is silent"]
    body = {
        "status": status,
        "plant": image.name,
        "problems": problems,
        "fingerprint": image.fingerprint,
        "channels": report and report.channels,
        "one_channel_because": (report and report.second_channel_trouble) or None,
        "disagreements": report and report.disagreements,
        "last_disagreement": report and _last_disagreement(report),
        "role": pair.role if pair else "alone",
        "pair": pair and pair._asdict(),
    }
    return Page(code, f"{json.dumps(body)}\n".encode(), "application/json")


def _problems(report: HealthReport) -> Iterator[str]:
    if found := report.disagreement:
        where = f" on {found.name}" if found.name else ""
        yield f"the two channels disagreed{where}: A had {found.channel_a}, B {found.channel_b}"
    if report.second_channel_trouble:
        yield f"the logic runs on one channel: {report.second_channel_trouble}"
    for name, module in report.modules.items():
        if not module.live:
            yield f"module {name} is lost"
    for name, link in report.links.items():
        if link.trouble:
            yield f"the link to {name} is lost: {link.trouble}"


def _last_disagreement(report: HealthReport) -> dict[str, str] | None:
    if report.disagreement is None:
        return None
    time = datetime.fromtimestamp(report.disagreed_at, UTC).isoformat(timespec="milliseconds")
    return {"time": time.replace("+00:00", "Z"), **report.disagreement._asdict()}
