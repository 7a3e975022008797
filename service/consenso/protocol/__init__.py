"""Typed messages between processes, and the names on the wire.

The controller and its gateway share no memory. They talk over a socket pair (`link`), in frozen
structs that are checked as they are decoded. `messages` lists them all, in the order of the
conversation. The gateway faces the network, so the controller believes none of its bytes until
they have passed that check.

Three things flow. The change stream (`stream`) gives what each scan changed. Commands go the other
way, and their verdicts come back (`commands`). Events (`events`) and health (`health`) tell people
what has happened. All of it is data: words are made by whoever shows it.
"""
