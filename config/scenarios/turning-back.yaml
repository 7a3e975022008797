# Shunting moves that turn back short of their route's end.
format: 1
plant: plants/turn-back.yaml
scenarios:
  - name: What the move did not use is freed when the route back is commanded, and no sooner
    rules: [EQP-8]
    steps:
      - &engine {train: M1, at: Yard/D1, shunting: yes, length: 20, speed: 20}
      - &out {command: SetRoute, on: Yard/D1-C}
      - &in-m {expect: {M1: {Section: Yard/M}, Yard/101: {Occupied: no}}, within: 1min}
      - &halt {order: stop, to: M1}
      - &held {expect: {Yard/D1-C: {State: Entered}, Yard/03: {Locked: yes}, Yard/05: {Locked: yes}}, for: 40s}
      - &back {command: SetRoute, on: Yard/DM-II}
      - {expect: {Yard/D1-C: {State: Free}, Yard/03: {Locked: no}, Yard/01: {Locked: yes}}, within: 200ms}
      - &turn {order: reverse, to: M1}
      - &go {order: go, to: M1}
      - {expect: {M1: {Section: Yard/II, Moving: no}, Yard/DM-II: {State: Free}}, within: 2min}

  - name: A move that is still running keeps its route, though the route back is commanded
    rules: [EQP-8, RTE-5]
    steps:
      - *engine
      - *out
      - *in-m
      - {expect: {Yard/01: {Locked: no}}, within: 5s}
      - *back
      - {expect: {M1: {Section: Yard/103}, Yard/03: {Locked: yes}, Yard/05: {Locked: yes}}, within: 1min}
      - {expect: {M1: {Section: Yard/105}, Yard/05: {Locked: yes}}, within: 1min}
      - {expect: {M1: {Section: Yard/C}, Yard/D1-C: {State: Free}}, within: 1min}

  - name: A move that starts back at once need not wait
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - *in-m
      - *halt
      - {expect: {M1: {Moving: no}, Yard/01: {Locked: no}}, within: 10s}
      - {command: SetRoute, on: Yard/DM-I}
      - *turn
      - *go
      - {expect: {Yard/101: {Occupied: yes}, Yard/03: {Locked: yes}}, within: 15s}
      - {expect: {Yard/D1-C: {State: Free}, Yard/M: {Occupied: yes}}, within: 200ms}

  - name: Nothing is freed while the move reaches into the next section
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/M2}}, within: 1min}
      - *halt
      - {expect: {M1: {Moving: no}, Yard/M: {Occupied: yes}}, within: 10s}
      - *back
      - *held

  - name: The move may stand farther from the signal, on plain track
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/M2}, Yard/M: {Occupied: no}}, within: 1min}
      - *halt
      - *held
      - *back
      - {expect: {Yard/D1-C: {State: Free}}, within: 200ms}

  - name: A move that has lost its shunt is not taken to stand
    rules: [EQP-8, RTE-5]
    steps:
      - *engine
      - *out
      - *in-m
      - *halt
      - {wait: 5s}
      - {fault: no_shunt, on: Yard/M}
      - *back
      - *held

  - name: A failed track circuit is no move that has turned back
    rules: [EQP-8, RTE-5]
    steps:
      - *engine
      - *out
      - *in-m
      - *halt
      - {wait: 5s}
      - {fault: no_shunt, on: Yard/M}
      - *back
      - {wait: 6s}
      - {fault: occupied, on: Yard/101}
      - *held

  - name: Points stay locked under the move, until it has run back past the signal
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/105}, Yard/103: {Occupied: no}}, within: 2min}
      - *halt
      - {wait: 10s}
      - {command: SetRoute, on: Yard/DP-DM}
      - {expect: {Yard/D1-C: {State: Entered}, Yard/05: {Locked: yes}}, for: 40s}
      - *turn
      - *go
      - {expect: {Yard/105: {Occupied: no}, Yard/05: {Locked: yes}}, within: 1min}
      - {expect: {Yard/05: {Locked: yes}}, for: 1s}
      - {expect: {Yard/D1-C: {State: Free}, Yard/05: {Locked: no}}, within: 5s}

  - name: Vehicles at the route's far end do not hold it
    rules: [EQP-8]
    steps:
      - {train: Wagons, at: Yard/DC, length: 40, held: yes}
      - *engine
      - *out
      - *in-m
      - *halt
      - *held
      - *back
      - {expect: {Yard/D1-C: {State: Free}}, within: 200ms}

  - name: Nothing is freed while a section beyond the move is not clear
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - *in-m
      - *halt
      - {fault: occupied, on: Yard/105}
      - {wait: 5s}
      - *back
      - *held
      - {fault: occupied, on: Yard/103}
      - {mend: occupied, on: Yard/105}
      - *held
      - {mend: occupied, on: Yard/103}
      - {expect: {Yard/D1-C: {State: Free}}, within: 40s}

  - name: Its time to stand runs only once it is wholly past the signal
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/M}}, within: 1min}
      - *halt
      - *held
      - {command: SetRoute, on: Yard/DM-I, refused: RTE-1}
      - *go
      - {expect: {Yard/01: {Locked: no}}, within: 20s}
      - {command: SetRoute, on: Yard/DM-I}
      - {expect: {Yard/D1-C: {State: Entered}}, for: 5s}

  - name: A lost module is no move that stands
    rules: [EQP-8, GEN-1]
    steps:
      - *engine
      - *out
      - *in-m
      - *halt
      - {wait: 5s}
      - *back
      - {fault: silent, on: Yard/io}
      - {wait: 40s}
      - {mend: silent, on: Yard/io}
      - {expect: {Yard/D1-C: {State: Entered}}, within: 1s}

  - name: A lost shunt on the points frees nothing, though the route back is set
    rules: [EQP-8, RTE-5]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/105}, Yard/103: {Occupied: no}}, within: 2min}
      - *halt
      - {wait: 10s}
      - {command: SetRoute, on: Yard/DP-DM}
      - {fault: no_shunt, on: Yard/105}
      - {expect: {Yard/D1-C: {State: Entered}, Yard/05: {Locked: yes}}, for: 40s}

  - name: An earlier move that took the route back says nothing of this one
    rules: [EQP-8, RTE-5]
    steps:
      - {train: M0, at: Yard/DM, shunting: yes, length: 20}
      - *back
      - {expect: {M0: {Section: Yard/II}, Yard/01: {Locked: no}}, within: 1min}
      - {fault: no_shunt, on: Yard/II}
      - *engine
      - *out
      - *in-m
      - *halt
      - {wait: 5s}
      - {fault: no_shunt, on: Yard/M}
      - {expect: {Yard/DM-II: {State: Entered}, Yard/D1-C: {State: Entered}}, for: 40s}

  - name: A move that draws back from beyond the signal's own section is followed past it
    rules: [EQP-8]
    steps:
      - *engine
      - *out
      - {expect: {M1: {Section: Yard/103}, Yard/M2: {Occupied: no}}, within: 1min}
      - *halt
      - {wait: 10s}
      - *back
      - *held
      - *turn
      - *go
      - {expect: {M1: {Section: Yard/101}, Yard/03: {Locked: yes}}, within: 2min}
      - {expect: {Yard/D1-C: {State: Free}}, within: 15s}
