"""Tries one plant's mutants against the proof and the scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from consenso.assurance.proof.formula import deep_recursion
from consenso.assurance.proof.model import Model
from consenso.assurance.proof.netlist import literal_of
from consenso.assurance.proof.properties import state_apart_from_rungs
from consenso.assurance.proof.prover import Prover, Status
from consenso.assurance.scenario.loading import Scenario
from consenso.assurance.scenario.runner import run_scenario
from consenso.kernel.declarations import Logic
from consenso.plant.model import Plant
from mutation.comparison import Comparison, MutantEffect, permits_movement
from mutation.miter import raised_output
from mutation.mutants import Mutant
from mutation.stimuli import Stimuli

SECONDS_EACH = 3.0


@dataclass(frozen=True)
class MutantVerdict:
    plant: str
    family: str
    mutant: str
    path: tuple[int, ...]
    """Of the contact in its network, which may have the same one twice."""
    permissive: str
    """The output that it raised and the original did not."""
    proof: str | None
    """The property that is no longer proved. Empty if all are, and None if that was not tried."""
    scenario: str | None
    """Likewise, the scenario that fails."""


class ProofTrial:
    def __init__(self, plant: Plant, logic: Logic) -> None:
        # A property that copies the original's rungs would catch a mutant for merely differing.
        self.model = model = Model(plant, logic, state_apart_from_rungs)
        self._safety = [claim for claim in model.properties if not claim.possible]
        self._original = Prover(model, model.netlist, 60)
        with deep_recursion():
            list(self._original.by_induction(model.helpers, keep=True))
            results = list(self._original.decide(self._safety))
        unproved = [result.property.id for result in results if result.status is not Status.PROVED]
        assert not unproved, f"the original is not proved: {unproved}"

    def unproved(self, mutant: Mutant) -> str:
        """A property proved without the mutated element stands, if all the helpers still do."""
        model, original = self.model, self._original
        netlist = model.netlist.with_rung(mutant.rung, mutant.position)
        mutated = model.of_program(mutant.program(model.logic.program))
        prover = Prover(mutated, netlist, SECONDS_EACH)
        element = netlist.owners[mutant.original.coil.slot + 1]
        with deep_recursion():
            facts = list(original.facts.supports)
            all_stand = len(list(prover.by_induction(facts, keep=True))) == len(facts)
            reached = [
                claim
                for claim in self._safety
                if not all_stand or element in original.scope_of[literal_of(claim.relay)]
            ]
            for result in prover.decide(reached):
                if result.status is not Status.PROVED:
                    return f"{result.property.id} ({result.status})"
        return ""


class Trial:
    def __init__(
        self,
        plant: Plant,
        logic: Logic,
        scenarios: Sequence[Scenario],
        runs: int,
        seed: int,
        search: float,
    ) -> None:
        self._name, self._proof = plant.name, ProofTrial(plant, logic)
        self._model = model = self._proof.model
        self._scenarios, self._search = scenarios, search
        outputs = (terminal for element in logic.elements.values() for terminal in element.outputs)
        vital = (literal_of(terminal.relay) for terminal in outputs if permits_movement(terminal))
        self._vital = set(model.netlist.in_scan_order(vital))
        stimuli = Stimuli(logic, model.netlist, scenarios, runs, seed)
        self._comparison = Comparison(model, stimuli, len(scenarios))

    def judge(self, mutant: Mutant) -> MutantVerdict:
        netlist = self._model.netlist.with_rung(mutant.rung, mutant.position)
        found = self._comparison.with_mutant(netlist)
        if not (found.permissive or found.held_back) and mutant.rung.coil.slot + 1 in self._vital:
            with deep_recursion():
                logic = self._model.logic
                found.permissive = raised_output(logic, self._model.netlist, netlist, self._search)
        proof, scenario = found.broken or None, None
        if found.permissive:
            proof = proof or self._proof.unproved(mutant)
            scenario = self._failing(mutant, found)
        about = (self._name, mutant.family, mutant.description, mutant.path)
        return MutantVerdict(*about, found.permissive, proof, scenario)

    def _failing(self, mutant: Mutant, found: MutantEffect) -> str:
        """A scenario in which nothing that it can read differs, nor any timer, passes as before."""
        logic = replace(self._model.logic, program=mutant.program(self._model.logic.program))
        for runs in (found.seen, found.suspect & ~found.seen):
            for run, scenario in enumerate(self._scenarios):
                if runs >> run & 1 and not _passes(replace(scenario, logic=logic)):
                    return scenario.name
        return ""


def _passes(scenario: Scenario) -> bool:
    try:
        return run_scenario(scenario).passed
    except StopIteration:
        # The engine found no guard to blame for a refusal.
        return False
