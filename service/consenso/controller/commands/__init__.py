"""A command's way through the controller.

An `Order` comes from the gateway or from a neighbour. Just before a scan, `intake` passes it along:

1. `ledger` looks at its id. A repeat goes no further, and gets the first one's verdict.
2. `screening` refuses it if it is late, or if `rights` says that this user may not give it. It also
   carries out those that touch no rung of the plant: an alarm's, and a handover.
3. A command that a neighbour decides goes over the link, and a reload goes to the reloader. Any
   other goes into the scan.

`answers` then holds each verdict until its scan is on the disk, so that no crash can take back
what a user was told.
"""
