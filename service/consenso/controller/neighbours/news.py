"""What a station tells a neighbour after a scan, and its form as JSON."""

from __future__ import annotations

import json
from typing import Annotated

import msgspec

from consenso.base.reasons import VERBATIM, Reason, reason
from consenso.controller.neighbours.frames import FrameFault, Rejected
from consenso.kernel.commands import Verdict
from consenso.protocol.commands import SentVerdict
from consenso.protocol.fields import Arguments, ElementPath, Strict, Text


class Errand(Strict, frozen=True):
    """A command for the neighbour to decide. The sender has checked the user's rights."""

    element: ElementPath
    command: str
    user: Text
    arguments: Arguments
    id: int
    """It rises with each errand of one daemon."""
    waited_ns: int


class ErrandAnswer(Strict, frozen=True):
    accepted: bool
    rule: str
    element: str
    message: str
    """Release 0.2.0 sends words here, and shows what it is sent. We send the reason's code."""


class StationNews(Strict, frozen=True):
    relays: Annotated[str, msgspec.Meta(pattern="^[0-9a-f]+$")]
    """A hexadecimal number, whose lowest bit is the first relay."""
    commands: tuple[Errand, ...]
    answers: dict[int, ErrandAnswer]
    reasons: dict[int, Reason] = {}
    """Those of the answers. They are apart, since 0.2.0 takes no further field in an answer."""

    def verdict(self, errand_id: int) -> Verdict | None:
        answer = self.answers.get(errand_id)
        if answer is None:
            return None
        why = self.reasons.get(errand_id)
        if why is None and (answer.message or not answer.accepted):
            why = reason(VERBATIM, answer.rule, answer.element, text=answer.message)
        return SentVerdict(answer.accepted, why).verdict


def write_news(bits: int, errands: tuple[Errand, ...], verdicts: dict[int, Verdict]) -> bytes:
    answers, reasons = {}, {}
    for errand_id, verdict in verdicts.items():
        why = verdict.reason or Reason("", "", "")
        answers[errand_id] = ErrandAnswer(verdict.accepted, why.rule, why.element, why.code)
        if verdict.reason:
            reasons[errand_id] = why
    plain = msgspec.to_builtins(StationNews(f"{bits:x}", errands, answers, reasons))
    # The scan depends on this, and msgspec's own encoder refuses a text that is not UTF-8.
    return json.dumps(plain, ensure_ascii=False).encode(errors="surrogatepass")


def read_news(message: bytes) -> StationNews:
    """Raises Rejected."""
    try:
        return msgspec.convert(json.loads(message), StationNews, str_keys=True)
    except (ValueError, msgspec.ValidationError, RecursionError):
        raise Rejected(FrameFault.VERSION) from None
