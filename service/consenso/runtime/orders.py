"""Takes the gateway's commands into a scan, and answers and records each one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict

import structlog

from consenso.interface.declarations import Command
from consenso.interface.engine import Request, Verdict
from consenso.runtime.link import COMMAND_LIFETIME_S
from consenso.runtime.supervisor import GatewaySupervisor, Order

log = structlog.get_logger(__name__)


class Orders:
    def __init__(self, commands: Mapping[str, Command], gateway: GatewaySupervisor) -> None:
        self._commands = commands
        self._gateway = gateway
        self._in_scan: list[Order] = []

    def requests(self, now_ns: int) -> list[Request]:
        self._in_scan = []
        for order in self._gateway.take_orders():
            if now_ns - order.message["sent_ns"] <= COMMAND_LIFETIME_S * 1e9:
                self._in_scan.append(order)
            else:
                element = str(self._command(order).element)
                message = f"the command for {element} reached the scan too late"
                self._answer(order, Verdict(False, "GEN-5", element, message))
        return [Request(self._command(o), o.message["arguments"]) for o in self._in_scan]

    def answer(self, verdicts: list[Verdict]) -> None:
        for order, verdict in zip(self._in_scan, verdicts, strict=True):
            self._answer(order, verdict)

    def _command(self, order: Order) -> Command:
        return self._commands[order.message["command"]]

    def _answer(self, order: Order, verdict: Verdict) -> None:
        command = self._command(order)
        record = {
            "command": command.name,
            "element": command.element.path,
            "user": order.message["user"],
            "arguments": order.message["arguments"],
            "accepted": verdict.accepted,
        }
        if not verdict.accepted:
            record |= {"rule": verdict.rule, "message": verdict.message}
        log.info("command accepted" if verdict.accepted else "command refused", **record)
        self._gateway.publish_event({"type": "command", **record})
        order.link.send("verdict", id=order.message["id"], verdict=asdict(verdict))
