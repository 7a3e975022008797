"""The line between stations: its direction, its trains, and the keys of its two ends.

Each track of a line has one `BlockCircuit` (`direction.py`), which lets trains be sent one way at a
time. On automatic block a departure takes the direction. On manual block the station ahead grants
it for one train (`manual.py`, `instrument.py`).

Track circuits alone cannot show that a line is empty, since a train may lose its shunt. So
`entries.py` notes each train that enters, `train_memory.py` and `train_following.py` keep it in
mind, and `line_ends.py` says when it was seen to leave. Where they cannot tell, the
sealed `keys.py` give the operator's word, and `failures.py` holds the sections declared failed.

The other files each add one restriction, and `works.py` puts them in order.
"""
