"""Runs the dispatcher against the live plant, over OPC UA, and tells what is happening."""

from __future__ import annotations

import asyncio
import time

import structlog

from consenso.apps.client.connecting import ServerUnavailable, Target
from consenso.apps.client.session import Session, open_session
from consenso.assurance.sim.instructor import instruct
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic.dispatcher import Dispatcher
from consenso.assurance.traffic.errands import Indications
from consenso.base.addresses import Address
from consenso.base.names import Kind
from consenso.base.wording import say
from consenso.protocol.signal_state import MEMBERS, SignalState

LOOK_EVERY_S = 0.5
_TOLD = {
    (Kind.CROSSINGS, "State"): "crossing",
    (Kind.POINTS, "Position"): "points",
    (Kind.ROUTES, "State"): "route",
    (Kind.BLOCKS, "Direction"): "block",
    (Kind.SIGNALS, "Aspect"): "signal",
    (Kind.SIGNALS, "Detected"): "signal",
}

log = structlog.get_logger(__name__)


async def run_traffic(dispatcher: Dispatcher, opcua: Target, instructor: Address) -> None:
    while True:
        try:
            async with open_session(opcua) as session:
                await _watch(session, dispatcher, instructor)
        except ServerUnavailable:
            log.warning("the dispatcher has lost the OPC UA server, and is trying again")
            await asyncio.sleep(2)


async def _watch(session: Session, dispatcher: Dispatcher, instructor: Address) -> None:
    members = [
        (ref, name) for ref, listing in session.listings.items() for name in listing.indications
    ]
    before = await session.read(members)
    while True:
        await asyncio.sleep(LOOK_EVERY_S)
        shown = await session.read(members)
        _narrate(before, shown)
        before = shown
        # The trains are read last, so that a train which has just passed a signal is not given that
        # signal's route again.
        trains = [TrainReport(**train) for train in (await instruct(instructor, {}))["trains"]]
        routes, instructions = dispatcher.decide(time.monotonic(), trains, shown)
        calls = [*dispatcher.errands, *((route, "SetRoute", {}) for route in routes)]
        for element, command, arguments in calls:
            verdict = await session.call(element, command, arguments)
            log.info(f"dispatcher: {command} {element} {verdict}")
        for instruction in instructions:
            if not (reply := await instruct(instructor, instruction))["ok"]:
                log.warning(f"dispatcher: {reply['error']}")


def _narrate(before: Indications, now: Indications) -> None:
    news = {}
    for (ref, member), value in now.items():
        noun = _TOLD.get((ref.kind, member))
        if noun and value != before[ref, member]:
            state: object = value
            if ref.kind is Kind.SIGNALS:
                signal = SignalState.of({name: now[ref, name] for name in MEMBERS})
                state = signal and say(signal.account)
            news[f"{noun} {ref}"] = state or "has bad quality"
    for subject, words in news.items():
        log.info(f"{subject}: {words}")
