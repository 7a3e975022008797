"""`consenso reload`: the daemon takes its own file again, and the railway runs on.

A reload has three steps, and until the last one nothing that runs is touched. So any refusal, or
any fault in the first two, leaves the old program as it was.

1. `building` starts a child process. It reads the file, checks the plant, builds the image, and
   compares it with the one that runs. The vital process never loads a parser or a rule.
2. `staging` makes the new machine, field and links in a thread, and the gateway makes its new
   address space. That takes seconds for a large plant, and the scans go on meanwhile.
3. `reloader` waits for a scan after which the machine is at rest and everything is on the disk. It
   looks again that nothing which changes is in use, carries the state over by name, and has the
   daemon install the staged parts. The next scan is the new program's first.

That first scan opens a new file of the journal, with the new image and the carried state. The file
appears whole or not at all, so a kill leaves the state of one program or of the other. While the
file has not been taken, a `mark` tells a start after a crash to run the journal's program instead.
"""
