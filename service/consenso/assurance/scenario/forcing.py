"""The step that replays a counterexample: it forces the program's inputs, scan by scan.

The proof allows for inputs that no train could cause, so the simulator is left out. The step runs
its own copy of the program from power-up, and leaves the rest of the scenario as it was.
"""

from __future__ import annotations

from collections.abc import Iterator

from pydantic import Field

from consenso.assurance.proof.model import Model, linked_model
from consenso.assurance.proof.trace import Moment, forceable_inputs
from consenso.assurance.scenario.steps import GiveCommand, Mismatch, Stage, Step
from consenso.assurance.sim.instructions import Action
from consenso.base.files.validation import Entry
from consenso.base.files.values import Seconds, YesNo
from consenso.base.keywords import choose
from consenso.base.problems import Mistake, UsageError
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Relay
from consenso.logic.rules.build import build_linked
from consenso.plant.model import Plant


class ForcedScan(Entry):
    after: Seconds = 0.05
    restart: YesNo = False
    inputs: dict[str, YesNo] = {}
    commands: list[GiveCommand] = []


class Force(Step):
    force: list[ForcedScan] = Field(min_length=1)
    holds: str
    areas: YesNo = False
    """It is about the program with one share for each station, and links between them."""

    def prepare(self, stage: Stage) -> Action:
        model = _model(stage.bench.plant, stage.bench.logic, self.areas)
        safety = {claim.id: claim for claim in model.properties if not claim.possible}
        wanted = safety[choose(self.holds, list(safety), "property")]
        trace = list(self._moments(stage, model.logic))

        def replay() -> None:
            for number, relays in enumerate(model.replay(trace, wanted.relay), start=1):
                if not relays[wanted.relay.slot]:
                    when = f"{trace[number - 1].time_ms / 1000:g} s after power-up"
                    expected = f"{wanted.id}. {wanted.statement} [{wanted.rule}]"
                    raise Mismatch(expected, f"broken in forced scan {number}, {when}")

        return replay

    def _moments(self, stage: Stage, logic: Logic) -> Iterator[Moment]:
        commands = logic.commands()
        inputs = forceable_inputs(logic)
        steady: set[Relay] = set()
        time_ms = 0
        for scan in self.force:
            for name, value in scan.inputs.items():
                relay = inputs[name if name in inputs else choose(name, list(inputs), "input")]
                steady = steady | {relay} if value else steady - {relay}
            pulsed = {logic.restart} if scan.restart else set()
            for step in scan.commands:
                if step.refused or step.because_of:
                    mend = "Remove 'refused' and 'because_of'."
                    raise Mistake("a forced command may be accepted or refused", mend)
                request = step.request(stage.bench)
                command = commands[request.command.path]
                given = (
                    argument.relay
                    for argument in command.arguments
                    if request.arguments[argument.name]
                )
                pulsed |= {command.request, *given}
            time_ms += round(scan.after * 1000)
            yield Moment(time_ms, frozenset(steady | pulsed))


_last: list[tuple[Logic, bool, Model]] = []


def _model(plant: Plant, logic: Logic, areas: bool) -> Model:
    """A file's scenarios share one plant, and stating its properties takes time."""
    if not _last or _last[0][0] is not logic or _last[0][1] != areas:
        try:
            model = linked_model(plant, build_linked(plant).logic) if areas else Model(plant, logic)
        except UsageError as error:
            raise Mistake(str(error), "Remove 'areas'.") from None
        _last[:] = [(logic, areas, model)]
    return _last[0][2]
