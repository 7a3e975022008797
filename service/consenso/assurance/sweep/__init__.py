"""The sweep: each piece of equipment fails in turn, and an operator must still get trains through.

`journeys` finds the shortest runs that touch an element, one each way. `rehearsal` runs each with
nothing wrong, and keeps copies of the bench at the moments at which a fault is to strike. `trial`
goes on from such a copy, with the operator of `procedures` at the desk, and `strides` makes
its time pass quickly. `closures` has the few kinds of failure for which no train need get through.
`run` puts it all together, and `workers` shares it among processes.
"""
