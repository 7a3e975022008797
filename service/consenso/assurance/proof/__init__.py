"""Proves a plant's program safe, for all inputs and commands. docs/proof.md gives the method.

`properties` states what must always hold, from the track graph and apart from the rules. Each
property is a further rung, which only watches the program (`observer.py`). `model.py` joins the
two, and `netlist.py` turns them into gates and memories, which `formula.py` hands to a SAT solver.

`prover.py` then decides each property. It tries induction (`induction.py`), and a search for a
stronger invariant (`pdr.py`), reading more of the plant only as it must. For a property that does
not hold, `search.py` finds a run that breaks it, and `counterexample.py` writes that as a scenario.
`aiger.py` exports the same problem for an independent checker.
"""
