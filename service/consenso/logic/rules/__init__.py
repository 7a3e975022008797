"""The rule book as circuits: one file a subject. `steps.py` puts them in scan order.

`frame.py` first makes a circuit for each section, set of points, route and block. The other rules
read those, and add guards to them: a crossing, for one, adds "is detected closed" to the conditions
of every route over it. A later step writes each such list into a rung. Start with `routes.py`.

A guard is a condition together with its reason, so what the operator is told comes from the very
contacts that refused. A reason is a code, a rule of the `rulebook`, an element and parameters.
The sentences are in `base/wording/en`, and so are those that describe each terminal, indication
and command.

Journals name relays by position, so the rungs of an existing plant change only with a new edition
(`editions.py`).
"""
