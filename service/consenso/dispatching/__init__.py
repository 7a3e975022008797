"""The timetable, and the core of the CTC that runs it. None of it is vital.

`ctc.Ctc` is the whole interface. Changed indications, verdicts, orders and the time go in, and
ordinary commands come out. It does no I/O and never sees the simulator, so the live CTC and a day
in virtual time run the same code. `orders` and `views` are what people say to it and see of it.

The central idea is that a train is given its way one leg at a time, from one signal to the next
(`track`). A leg that is given is a grant, and belongs to that train until it has passed. `planning`
decides the order of all the legs to come. `route_setting` gives a train its next leg when that is
due and its turn has come, and `signalling` then gives the commands for it. A route that a person
sets, or a signal that clears by itself, becomes a grant too (`adoption`). The `describer` moves
each number along its train's grants as their sections read occupied, so a number cannot jump to
another train. What is left unexplained gets a name from `placeholders`, and stands in the plan's
way as one of the `obstacles`. `endings` sees a train arrive, turn round or leave.

`office` has these work in turn. A train is looked at only when something near it has changed or its
time has come, and the plan is made again only when a train has drifted from it.

`timetable` reads a day's trains from a feed or a spreadsheet, and `review` finds what the track
cannot do of them.
"""
