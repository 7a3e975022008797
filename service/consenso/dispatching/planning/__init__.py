"""Decides in which order the trains go, and by which tracks.

A plan is a list of moves, each of one train over one leg, that leads to a state from which every
train can finish its journey. It is made by playing the next hour out (`rollout`): whichever train
can go first does, unless a precedence says that it must wait at a gate for another. Routes are then
set in the plan's order wherever the order matters. So the plan is itself the proof that there is no
deadlock, however late the trains run, since being late changes no order.

Going first can be a trap, as when two trains enter both ends of a line with only a block post in
the middle. When a rollout ends with trains stuck, `stalls` finds who should have waited, and
`untangling` plays it again. `deadlock` says whether every train could still finish from some state.

The precedences come from the timetable (`booked_order`), from the dispatcher, from trains that have
waited too long, and from `regulation`, which tries the other order at each wait and keeps it if the
trains then lose less time. The same rollout, played to the end of the day, is the forecast.
"""
