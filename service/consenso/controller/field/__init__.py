"""Field I/O: Modbus to the I/O modules, and the daemon's own Modbus server.

The scan knows only `plant_io.PlantIo`, which gives it the inputs that moved and takes the outputs
that changed. Behind that, `polled.py` says what is asked of one module and when its answers are
believed. Those two files are the whole path of an input or an output. A PLC that pushes its inputs
is in `modules.py`.

Everything else carries bytes. A `bus` gives the modules on one connection their turns, `exchanges`
checks each reply against its request, and `mbap` and `rtu` frame them for TCP and for serial lines.

Every module is asked in every period, and nearly every reply is the same as the last. So requests
are built once, a reply is decoded only if its bytes differ, and an exchange costs no task, future
or timer. The code that talks to a module is a generator, called a conversation: it yields a
question and is sent the reply, straight from the socket's callback. Read `yield from` as `await`.
The TCP sockets are heard through one `switchboard`, which spares the event loop a turn for each.

`serving` and `answering` are the server's side. `process_image` is what SCADA reads there.
"""
