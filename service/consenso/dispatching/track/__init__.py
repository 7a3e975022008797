"""The plant as a dispatcher thinks of it: berths, and the legs that lead from one to the next.

A berth is the place in rear of a signal at which a train may have to wait. A leg is the way from
one berth to the next, with the route that must be set for it, if it needs one. `network` finds
both in any plant, and numbers all that a train can keep from another: sections, a line's direction
and routes. A set of these resources is an integer with one bit for each, so that asking whether two
trains are in each other's way takes one operation.

`stands` says what a train of some length covers as it waits, which is how a loop that is too short
comes to block its station. `running` times a train over a leg. `itineraries` has every way by
which one train can make its calls, and so every track that it could take.
"""
