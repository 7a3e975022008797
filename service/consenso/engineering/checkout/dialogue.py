"""Questions to the person who tests. The inputs are polled, and shown as they move, meanwhile."""

from __future__ import annotations

import os
import select
import termios
from collections.abc import Sequence
from typing import TextIO

from consenso.engineering.checkout.live_modules import POLL_S, LiveModules, Wire

SETTLE_S = 0.1
"""After an answer, for a contact and its module to follow what the person has just done."""


class Quit(Exception):
    """The person has had enough, or the answers have run out."""


class Dialogue:
    def __init__(self, modules: LiveModules, answers: TextIO, screen: TextIO) -> None:
        self._modules, self._answers, self._screen = modules, answers, screen
        self._shown: dict[Wire, bool] = {}
        self._typed = b""

    def say(self, text: str = "") -> None:
        print(text, file=self._screen, flush=True)

    def show_moves(self) -> None:
        for wire, level in self._modules.levels.items():
            if self._shown.setdefault(wire, level) != level:
                self.say(f"    live: {spell_wire(wire)} is now {level:d}")
                self._shown[wire] = level

    async def choose(self, question: str, choices: Sequence[str], *, afresh: bool = False) -> str:
        """Gives one of the choices, which may be typed by its first letter. `quit` raises Quit.

        `afresh` throws away what was typed ahead at a terminal, so that it confirms nothing.
        """
        words = [*choices, "quit"]
        menu = ", ".join(f"{word[0]}={word}" if word else "Enter=done" for word in words)
        while True:
            if afresh and self._answers.isatty():
                termios.tcflush(self._answers, termios.TCIFLUSH)
                self._typed = b""
            typed = (await self.ask(f"{question} [{menu}]")).casefold()
            chosen = next((word for word in words if typed in (word, word[:1])), None)
            if chosen == "quit":
                raise Quit
            if chosen is not None:
                return chosen

    async def ask(self, question: str) -> str:
        self.show_moves()
        self.say(f"  {question}")
        while (line := self._line()) is None:
            await self._modules.poll_for(POLL_S)
            self.show_moves()
        return line.strip()

    async def settle(self) -> None:
        await self._modules.poll_for(SETTLE_S)
        self.show_moves()

    def _line(self) -> str | None:
        """None until a whole line has been typed. It never waits, or the polling would stop."""
        while b"\n" not in self._typed:
            if not select.select([self._answers], [], [], 0)[0]:
                return None
            if not (more := os.read(self._answers.fileno(), 1024)):
                break
            self._typed += more
        if not self._typed:
            raise Quit
        line, _, self._typed = self._typed.partition(b"\n")
        return line.decode(errors="replace")


def spell_wire(wire: Wire) -> str:
    return f"{wire[0]} {wire[1]}"
