"""The shunting that a plant is built for, which the dispatcher gives to a train now and then.

A `job` is a procedure that reads indications and drivers' reports, and gives commands and orders a
round at a time. `run_round` takes a locomotive to the other end of its train, and on the way lets
it work a `goods_siding`. `line_siding` locks a train into a siding on the open line, and brings it
out again. `roster` says which train does what, and keeps the plant free for it.
"""
