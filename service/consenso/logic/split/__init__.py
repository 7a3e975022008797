"""Cuts one program into a share for each station, and models the links between the shares.

Each rung goes to the station that runs its element. A contact of another station's relay becomes:

- a stand-in, where the rules give one (the block's handshake);
- for a track circuit, the same rungs again, over its inputs as the link carries them, so that the
  link is one more I/O module and reads restrictive when lost;
- for a command's one-scan pulse, a bit that changes at each pulse;
- for a signal's announced aspect, an axle counter's verdict, or a summary of track circuits, a bit
  that reads 0 when the link is lost;
- for anything else, a mirror that keeps its last value while the link is lost. The rules make
  everything that relies on a mirror need the link too.

The names of those bits are the link's `interface`, and are all that two neighbours compare.
"""
