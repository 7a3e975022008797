"""The vital process: all that must work for a signal to be right, and little else.

`daemon` joins the parts, and is the file to read first. `scanning` runs the cycle: it reads the
`field` and the `neighbours`, steps the logic through the `journal`, and writes the outputs.
`commands` brings users' commands to a scan, and takes the verdicts back. `reloading` changes the
program between two scans.

Clients are served by another process, the gateway, which `supervisor` keeps running. `feed` sends
it the change stream (`changes`), the events and the health. The controller knows no plant file, no
rules and no wording: it has an image, and it speaks in reasons.

Whatever here is not vital runs as a chore (`base.chores`). If it raises, that is reported and the
scan goes on. If something vital raises, every output drops and the process ends.
"""
