"""What a change of program touches, and how a state passes from the old program to the new.

Everything goes by name. A relay is the same relay in both programs if it has the same name, and an
element is unchanged if each of its rungs has the same contacts and times, in whatever order.

Taken strictly, that would make every change reach far. A new route adds a contact to each route
that conflicts with it, and to all the points that it locks. But those contacts belong to a route
that is not set, so they alter nothing until someone sets it. Such relays are *dormant*: they stay
dropped, whatever the field does, until their element is given a command (`forms`). So we compare
the rungs with the dormant relays of new, removed and changed routes taken as dropped. An element
that is then the same is only *extended*. Its state is one that the new program could have reached
by itself, with nobody using the new parts, so it runs on undisturbed (`comparing`).

An element that still differs is *changed*. Its state may rest on a rule that no longer holds, so
it must be idle. `uses` says what that means for each kind, and is the only file here that knows
the railway. A reload is refused while anything that changes is in use. A start cannot refuse, so
there such an element keeps its locks and is held, with whatever it protected, until the station's
Resume key is used. Restrictions such as form M45 are not a use. They pass by name, and one whose
element is gone raises an alarm.

Comparing takes seconds on a large plant, so it is done outside the vital process. `planning` boils
the result down to a `ChangePlan` of plain numbers, which fits any state of the old program.
`carrying` applies that between two scans, and is all that the controller imports.

The order of the rungs is not compared. It matters only while a change is still rippling through
the relays, so a reload must wait for a scan that moves none.
"""
