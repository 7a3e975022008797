"""What a program is, and how it runs. It knows no railway: only relays, rungs and timers.

`ladder` defines the rungs and their meaning. `declarations` is the program's face to the world:
each element's terminals, indications, alarms and commands, from which Modbus, OPC UA, MQTT, the
command line and scenarios are all built. `wiring` says on which module each terminal is.

`image` stores all three as bytes, so that whatever runs a program needs neither the plant model
nor the rules. `scan` runs it, one step at a time, on the two `channels`.

Nothing here reads a clock, a file or a socket while it runs, and nothing here makes words.
"""
