"""The reload command."""

from __future__ import annotations

import argparse
import asyncio
import json
from typing import TYPE_CHECKING, Any

import msgspec

from consenso.base.reasons import Reason
from consenso.base.wording import say
from consenso.cli.common import Commands, add_client_flags, add_command, print_json, target_from

if TYPE_CHECKING:
    from consenso.apps.client.connecting import Target
    from consenso.apps.client.receipts import Receipt

_CHANGES = ("added", "removed", "changed")
_REASONS = ("in_use", "lost")
_LISTS = (*_CHANGES, *_REASONS, "errors")
"""Parameters that hold JSON, since a reason's parameters are texts."""


def add_commands(commands: Commands) -> None:
    add_client_flags(add_command(commands, "reload", reload))


def reload(args: argparse.Namespace) -> int:
    """Have a running daemon take its plant file or image again, under traffic"""
    report = _report(asyncio.run(_ask(target_from(args, needs_login=True))))
    if args.json:
        print_json(report)
    elif report["accepted"]:
        print(f"accepted: {report['message']}" if report["message"] else "accepted")
        for change in _CHANGES:
            if report[change]:
                print(f"{change}: {', '.join(report[change])}")
        for loss in report["lost"]:
            print(f"lost: {loss['message']}")
        if report["lost"]:
            print("Renew each where it is still needed, and then use the station's Resume key.")
    else:
        print(f"refused: {report['message']} [{report['rule']}]")
        for use in report["in_use"]:
            print(f"  {use['message']}")
    return 0 if report["accepted"] else 1


async def _ask(target: Target) -> Receipt:
    from consenso.apps.client.session import open_session

    async with open_session(target) as session:
        return await session.reload()


def _report(receipt: Receipt) -> dict[str, Any]:
    parameters = dict(receipt.parameters)
    lists = {name: json.loads(parameters.pop(name, "[]")) for name in _LISTS}
    for name in _REASONS:
        reasons = msgspec.convert(lists[name], list[Reason])
        lists[name] = [
            {"element": why.element, "code": why.code, "message": say(why)} for why in reasons
        ]
    fingerprint = parameters.get("fingerprint")
    return {**vars(receipt), "parameters": parameters, "fingerprint": fingerprint, **lists}
