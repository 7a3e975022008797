"""The `consenso` command.

main.py knows which module holds each command, and loads only that one. A module's `add_commands`
declares the flags, and names a function that takes them and returns the exit status. That function
is thin: it calls the layers below, and prints their result as text or as one JSON document. It
raises UsageError or InvalidFile, and main.py turns those into a message and a status.

A PLANT argument may be a plant file or an image, which sources.py tells apart. `run` differs from
the other commands, since its process becomes the controller: see running.py.
"""
