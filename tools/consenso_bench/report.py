"""The results as JSON, and as the tables of docs/benchmarks.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from consenso_bench.against_pyrung import AgainstPyrung
from consenso_bench.live import Live, TimeWindow
from consenso_bench.offline import Offline
from consenso_bench.proving import Proving
from consenso_bench.run import Results
from consenso_bench.samples import Spread
from consenso_bench.targets import SpeedTarget, targets

Part = TypeVar("Part")
Rows = Mapping[str, Callable[[Part], float | Spread]]

_OFFLINE: Rows[Offline] = {
    "Stations": lambda one: one.stations,
    "Rungs": lambda one: one.rungs,
    "Load, s": lambda one: one.load_s,
    "`table`, with the load, s": lambda one: one.table_s,
    "Building the rungs, s": lambda one: one.build_s,
    "Compiling them, s": lambda one: one.compile_s,
    "Memory after the load, MB": lambda one: one.load_mb,
    "Memory after `table`, MB": lambda one: one.table_mb,
    "Memory when ready to scan, MB": lambda one: one.scan_mb,
    "Scan at rest, ms": lambda one: one.scan_at_rest,
    "Routes that can be set together": lambda one: one.routes_set,
    "Scan with those set, ms": lambda one: one.scan_busy,
}
_PYRUNG: Rows[AgainstPyrung] = {
    "Our scan, ms": lambda one: one.ours.median_ms,
    "`CompiledPLC.step`, ms": lambda one: one.runner.median_ms,
    "`CompiledPLC.step_replay`, ms": lambda one: one.replay.median_ms,
    "Coils compared": lambda one: one.coils,
    "Coils that differ": lambda one: one.coils_that_differ,
}
_START: Rows[Live] = {
    "I/O modules": lambda one: one.modules,
    "First scan, s": lambda one: one.first_scan_s,
    "OPC UA ready, s": lambda one: one.opcua_ready_s,
    "Vital process, MB": lambda one: one.vital_mb,
    "Gateway, MB": lambda one: one.gateway_mb,
}
_WINDOW: Rows[TimeWindow] = {
    "Wires broken": lambda one: one.to_output.samples,
    "Input to restrictive output, ms": lambda one: one.to_output,
    "Input to OPC UA subscriber, ms": lambda one: one.to_opcua,
    "Input to MQTT subscriber, ms": lambda one: one.to_mqtt,
    "Lateness of the scan, ms": lambda one: one.lateness,
    "Lateness of an empty ticker, ms": lambda one: one.ticker_lateness,
    "Whole cycle, with its I/O, ms": lambda one: one.cycle,
    "CPU time of the vital process for a cycle, ms": lambda one: one.cpu_ms_a_scan,
    "Signals that fell with no wire broken": lambda one: one.unprovoked_stops,
}
_CLIENTS: Rows[dict[str, int]] = {
    "Monitored items": lambda one: one["monitored_items"],
    "Nodes in a read": lambda one: one["nodes_read"],
    "One read, with the client's own work, ms": lambda one: one["ms_a_read"],
}
_PROOF: Rows[Proving] = {
    "Properties": lambda one: one.properties,
    "Proved": lambda one: one.proved,
    "Time, s": lambda one: one.seconds,
    "Memory, MB": lambda one: one.peak_mb,
}


def as_json(results: Results) -> dict[str, Any]:
    held = [asdict(one) | {"met": one.met} for one in targets(results)]
    return {"targets": held, **asdict(results)}


def as_markdown(results: Results) -> str:
    return "\n\n".join(filter(None, _blocks(results)))


def _blocks(results: Results) -> Iterator[str]:
    yield f"Measured on {results.machine}"
    yield "\n".join(f"- Not measured: {failure}" for failure in results.failures)
    yield _markdown(["Target", "Limit", "Figure", "Result"], [*map(_verdict, targets(results))])
    offline = _by_size(results.offline)
    if station := results.station:
        offline[f"{station.routes:,} routes in one station"] = station
    yield _table("Offline", _OFFLINE, offline)
    release = next((one.version for one in results.pyrung.values()), "")
    yield _table(f"Against pyrung {release}", _PYRUNG, _by_size(results.pyrung))
    live = {
        f"{size:,} routes, {run.period_ms:g} ms": run
        for size, runs in results.live.items()
        for run in runs
    }
    yield _table("Start and memory", _START, live)
    yield _table("Running", _WINDOW, {name: run.quiet for name, run in live.items()})
    loaded = {name: run.loaded for name, run in live.items() if run.loaded}
    yield _table("Running under OPC UA load", _WINDOW, loaded)
    clients = {name: run.clients for name, run in live.items() if run.clients}
    yield _table("That load", _CLIENTS, clients)
    yield _table("Proof", _PROOF, _by_size(results.proof))


def _by_size(parts: Mapping[int, Part]) -> dict[str, Part]:
    return {f"{size:,} routes": part for size, part in parts.items()}


def _verdict(target: SpeedTarget) -> list[str]:
    limit = f"{'at least' if target.at_least else 'at most'} {_spell(target.limit)} {target.unit}"
    figure = f"{_spell(target.figure)} {target.unit}"
    return [target.name, limit, figure, "met" if target.met else "**missed**"]


def _table(title: str, rows: Rows[Part], columns: Mapping[str, Part]) -> str:
    cells = [[name, *(_spell(row(one)) for one in columns.values())] for name, row in rows.items()]
    return _markdown([title, *columns], cells if columns else [])


def _markdown(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]]) if rows else ""


def _spell(figure: float | Spread) -> str:
    if isinstance(figure, Spread):
        return f"{_spell(figure.median_ms)} / {_spell(figure.p99_ms)}"
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
