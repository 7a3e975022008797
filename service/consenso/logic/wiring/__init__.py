"""Which terminal is on which channel of which module.

The rules declare terminals, and the plant file says which module serves each element. terminals.py
joins the two. With no wiring list, it numbers the terminals in the plant's order, which moves
addresses whenever the plant gains equipment. So a real cabinet has a list, a CSV file that pins
each one: wiring_file.py reads it, and placing.py finds room for the terminals that it lacks.

The daemon's own Modbus server has the same trouble, and the same cure: map_file.py reads the list
that pins it, and map_updating.py adds to that. lists.py finds both, in files or in an image.

The result goes into the image (see kernel/wiring), so a daemon never reads the list. checks.py
warns of wiring that works but is unwise, and io_list.py turns wiring into rows for people.
"""
