"""A plant's program, in the formats of other tools.

`plc` gives the rungs to a PLC. Rungs alone would not run there, so it wraps them in what the daemon
does in each scan: it reads the inputs, makes those of a lost module restrictive, takes each command
once, and writes the outputs and indications. `iec` spells the result as Structured Text or PLCopen
XML.

`nodeset` writes the plant's OPC UA address space as a NodeSet, so that a SCADA can be configured
before any daemon runs.
"""
