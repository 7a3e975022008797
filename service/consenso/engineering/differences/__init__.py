"""What a change to a plant does: what is added, removed or changed, and what must be retested.

Each of the two versions is boiled down to `facts`: what the plant file says of each element, each
route's row of the control table, each timer, wire, NodeId and Modbus address. A fact is known by
names alone, never by its place in a file, so a comment or another order of lines changes none.
`report` compares the two sets. `words` and `page` set the result out for people.

Whose rungs differ, and so what must be idle, is not worked out here. It is the answer of
`controller.change`, by which the daemon accepts or refuses a reload, so the two cannot disagree.
"""
