"""The programs that people work with: the panel, the CTC, the demo, and the client that they share.

None of them has a safety role. `client` is an ordinary OPC UA client of a running daemon, with its
user's rights and no more. `panel` uses it to show the plant in a browser, and the command line uses
it for `ctl` and `status`. `ctc` uses it to follow trains and set their routes. If any of them
fails, the interlocking goes on without it.

`demo` starts a whole railway on one computer, with simulated trains, for a first look.
"""
