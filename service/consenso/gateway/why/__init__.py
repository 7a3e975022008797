"""`why`: what holds an element as it is, worked out from one scan's relays.

The rules declare a cause beside each condition, so an explanation is never written apart from the
logic that it explains. `inquiry.py` chooses which causes and refusals to look at for each kind of
element. `roots.py` follows each of them down through the rungs to what must be mended, and
`caveats.py` adds where the field differs from what is commanded. `states.py` reads an element's
state from its indications. `advice.py` then picks the procedure that leads on from those causes,
and `procedures.py` asks its command's own guards whether it fits.

All of that yields steps, which are data (`steps.py`). Only `words.py` makes sentences of them, and
`explanation.py` joins the two halves for the gateway and the command line.
"""
