"""A plant goes in, and the image of its program comes out.

`rules` is the rule book, written as circuits. They write their rungs through `circuit.py`, which
keeps each element's terminals, commands and indications beside them, and hand guards to each other
through `sealing.py`. `split` cuts the program into a share for each station that has a daemon of
its own. `wiring` gives each terminal its place on an I/O module, and `handover.py` is the small
program that passes a station to the CTC and back. `imaging` packs all of this into one image.

Nothing here runs a program. The controller and the gateway read the image, and never import this.
"""
