"""The soak of a hot-standby pair: hundreds of takeovers under traffic.

`site` starts two daemons, three etcd members, a broker and a simulator. Every link between a daemon
and another part runs through a cable that can be unplugged. `faults` lists what is done to them. In
each round one fault is made and mended, and the pair is given time to be in step again.

Meanwhile the signaller keeps trains moving, and the `clerk` gives a steady stream of commands that
would show one lost or done twice. `tally` judges afterwards, from the simulator's record of who
wrote what, and from the two journals. It takes no daemon's word for when it stopped writing.
"""
