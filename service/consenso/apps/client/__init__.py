"""An ordinary OPC UA client of a running plant, with its user's rights. It needs no plant file.

`session.open_session` connects. A `Session` reads, commands, acknowledges and subscribes.
"""
