"""The demo's panel, and a dispatcher that the instructor can take over from."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
from collections.abc import AsyncIterator, Sequence

from consenso.apps.client.connecting import Target
from consenso.apps.panel.instructor import Dispatching, Simulator
from consenso.apps.panel.server import serve_panel
from consenso.apps.panel.tickets import PanelLogin
from consenso.apps.panel.visit import Panel
from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic.dispatcher import Dispatcher, Instruction
from consenso.assurance.traffic.errands import Indications
from consenso.base.addresses import Address
from consenso.base.lifetime import own_command
from consenso.base.names import Ref
from consenso.plant.layout import STARTING_KINDS
from consenso.plant.model import Plant


class SwitchedDispatcher(Dispatcher):
    def __init__(self, plant: Plant, manual: bool) -> None:
        super().__init__(plant)
        self.dispatching = Dispatching.MANUAL if manual else Dispatching.AUTOMATIC

    def decide(
        self, now: float, trains: Sequence[TrainReport], shown: Indications
    ) -> tuple[list[Ref], list[Instruction]]:
        self.adds_trains = self.dispatching is Dispatching.AUTOMATIC
        if self.dispatching is Dispatching.MANUAL:
            self.errands, self.given = [], {}
            return [], []
        if self.dispatching is Dispatching.AUTOMATIC:
            return super().decide(now, trains, shown)
        arriving = [train for train in trains if not self._ends_its_run(train, shown)]
        routes, instructions = super().decide(now, arriving, shown)
        # A train that still holds a route stays, since withdrawing it would leave that locked.
        return routes, instructions + [
            {"order": "withdraw", "to": train.id}
            for train in trains
            if train not in arriving and train.speed_kmh == 0
            if all(shown[Ref.from_path(path), "Locked"] is False for path in train.sections)
        ]

    def _ends_its_run(self, train: TrainReport, shown: Indications) -> bool:
        if train.next_signal is None:
            return train.at_buffer_stop
        signal = self.plant.layout.signals[Ref.from_path(train.next_signal)]
        onward = (shown[move.route.ref, "State"] for move in self.paths.moves(signal.ref))
        return signal.kind in STARTING_KINDS and "Set" not in onward


@contextlib.asynccontextmanager
async def demo_panel(
    daemon: Target, simulator: Simulator, login: PanelLogin
) -> AsyncIterator[dict[str, str]]:
    """Serves the panel, and gives its plain URL and a URL that also logs in."""
    panel = Panel([daemon], simulator)
    async with serve_panel(panel, Address("127.0.0.1", 0)) as url:
        yield {"panel": url, "panel_login": f"{url}/#ticket={panel.tickets.issue(login)}"}


def open_browser(url: str) -> None:
    # With no display, a text browser would take over the terminal.
    asked_for = ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")
    if sys.platform == "darwin" or any(map(os.environ.get, asked_for)):
        # The browser is detached, or it would write into our output and die with our Ctrl-C.
        opener = subprocess.Popen(
            own_command("webbrowser", url),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        threading.Thread(target=opener.wait, daemon=True).start()
