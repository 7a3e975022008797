# Setting a route, and what keeps its signal clear.
format: 1
plant: ../line.yaml
scenarios:
  - name: A route locks its sections, points and overlap, and clears its own signal only
    rules: [RTE-1]
    steps:
      - {expect: {Alba/H1: {AtStop: yes}, Alba/H1-S1: {State: Free, Locked: no}}}
      - {command: SetRoute, on: Alba/H1-S1}
      - expect:
          Alba/H1-S1: {State: Set, Locked: yes}
          Alba/H1: {AtStop: no}
          Alba/11: {Locked: yes}
          Alba/I: {Locked: yes}
          Alba/12: {InOverlap: yes, Locked: no}
          Alba/01: {Locked: yes, Position: Normal}
          Alba/02: {Locked: yes, Position: Normal}
          Alba/II: {Locked: no}
          Alba/S1: {AtStop: yes}
          Alba/H2: {AtStop: yes}
        for: 5s

  - name: The signal waits for the points of the route and of the overlap
    rules: [RTE-1]
    steps:
      - {command: ThrowReverse, on: Alba/02}
      - {command: ThrowReverse, on: Bra/02}
      - {wait: 5s}
      - {command: SetRoute, on: Alba/H1-S2}
      - {command: SetRoute, on: Bra/H2-S4}
      - {expect: {Alba/H1: {AtStop: yes, Reason: "01"}, Bra/H2: {AtStop: yes, Reason: "01"}}, for: 3.8s}
      - expect:
          Alba/H1: {AtStop: no}
          Alba/01: {Position: Reverse, Locked: yes}
          Bra/H2: {AtStop: no}
          Bra/01: {Position: Reverse, Locked: yes}
        within: 0.5s

  - name: An arrival bars every route that shares its sections or its overlap
    rules: [RTE-1, GEN-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Alba/H1-S2, refused: RTE-1, because_of: Alba/H1-S1}
      - {command: SetRoute, on: Alba/H2-S3, refused: RTE-1, because_of: Alba/H1-S1}
      - {command: SetRoute, on: Alba/H2-S4, refused: RTE-1, because_of: Alba/H1-S1}
      - {command: SetRoute, on: Alba/S3-west, refused: RTE-1, because_of: Alba/H1-S1}
      - {command: SetRoute, on: Alba/S4-west, refused: RTE-1, because_of: Alba/H1-S1}
      - {command: SetRoute, on: Alba/S2-toBra, refused: RTE-1, because_of: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}, Alba/02: {Position: Normal}, Alba-Bra/1: {Direction: None}}, for: 2s}

  - name: A departure bars an arrival whose overlap it crosses, but not the arrival that leads to it
    rules: [RTE-1]
    steps:
      - {command: SetRoute, on: Bra/S4-toAlba}
      - {command: SetRoute, on: Bra/H2-S3, refused: RTE-1, because_of: Bra/S4-toAlba}
      - {command: SetRoute, on: Bra/H2-S4}
      - {expect: {Bra/H2: {AtStop: no}}, within: 5s}

  - name: Routes that share nothing are set together
    rules: [RTE-1]
    steps:
      - together:
          - {command: SetRoute, on: Bra/S1-east}
          - {command: SetRoute, on: Bra/S4-toAlba}
          - {command: SetRoute, on: Alba/H2-S3}
      - {expect: {Bra/S1: {AtStop: no}, Bra/S4: {AtStop: no}, Alba/H2: {AtStop: no}}, within: 20s}

  - name: Of two conflicting routes asked for in one scan, only one is set
    rules: [RTE-1, GEN-5]
    steps:
      - together:
          - {command: SetRoute, on: Alba/H1-S1}
          - {command: SetRoute, on: Alba/H2-S3, refused: RTE-1, because_of: Alba/H1-S1}
          - {command: SetRoute, on: Bra/H2-S4, refused: RTE-1, because_of: Bra/H1-S1}
          - {command: SetRoute, on: Bra/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}, Bra/H1: {AtStop: no}}}
      - expect:
          Alba/H2-S3: {State: Free}
          Alba/H2: {AtStop: yes}
          Bra/H2-S4: {State: Free}
          Bra/H2: {AtStop: yes}
        for: 5s

  - name: A refused route is not set when the conflict goes away
    rules: [GEN-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Alba/H2-S4, refused: RTE-1}
      - {command: Cancel, on: Alba/H1-S1}
      - {expect: {Alba/H2-S4: {State: Free}, Alba/H2: {AtStop: yes}, Alba/02: {Position: Normal}}, for: 6s}
      - {command: SetRoute, on: Alba/H2-S4}
      - {expect: {Alba/H2: {AtStop: no}}, within: 5s}

  - name: A route onto an occupied track locks, and its signal needs a new command once the track is clear
    rules: [RTE-1, RTE-4, GEN-5]
    steps:
      - {train: R1, at: Bra/S1}
      - {command: SetRoute, on: Bra/H2-S3}
      - {expect: {Bra/H2-S3: {Locked: yes}, Bra/H2: {AtStop: yes, Reason: Bra/I}}, for: 3s}
      - {order: withdraw, to: R1}
      - {expect: {Bra/H2: {AtStop: yes}}, for: 5s}
      - {command: SetRoute, on: Bra/H2-S3}
      - {expect: {Bra/H2: {AtStop: no}}}

  - name: A departure does not clear onto an occupied line
    rules: [RTE-1]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: Cancel, on: Alba/S1-toBra}
      - {fault: occupied, on: Alba-Bra/L3}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: yes}}, for: 25s}
      - {mend: occupied, on: Alba-Bra/L3}
      - {expect: {Alba/S1: {AtStop: yes}}, for: 5s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 20s}

  - name: One scan of occupancy in the route or its overlap puts the signal to stop until a new command
    rules: [RTE-1, RTE-4]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {fault: occupied, on: Alba/12}
      - {expect: {Alba/H1: {AtStop: yes, Reason: Alba/12}}}
      - {mend: occupied, on: Alba/12}
      - {expect: {Alba/H1: {AtStop: yes}}, for: 3s}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}
      - {fault: occupied, on: Alba/I}
      - {expect: {Alba/H1: {AtStop: yes}}}
      - {mend: occupied, on: Alba/I}
      - {expect: {Alba/H1: {AtStop: yes}}, for: 3s}
      - {command: SetRoute, on: Bra/H2-S3}
      - {expect: {Bra/H2: {AtStop: no}}}
      - {fault: occupied, on: Bra/12}
      - {expect: {Bra/H2: {AtStop: yes}}}
      - {mend: occupied, on: Bra/12}
      - {expect: {Bra/H2: {AtStop: yes}}, for: 3s}

  - name: Occupancy and faults outside the route leave the signal clear
    rules: [RTE-1]
    steps:
      - {command: SetRoute, on: Bra/S1-east}
      - {fault: occupied, on: Bra/I}
      - {fault: occupied, on: Bra/II}
      - {fault: occupied, on: Bra/11}
      - {fault: no_detection, on: Bra/01}
      - {expect: {Bra/S1: {AtStop: no}}, for: 3s}

  - name: Any section of the line puts the starting signal to stop until a new command
    rules: [RTE-1, RTE-4]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 20s}
      - {fault: occupied, on: Alba-Bra/L1}
      - {expect: {Bra/S3: {AtStop: yes}}}
      - {mend: occupied, on: Alba-Bra/L1}
      - {expect: {Bra/S3: {AtStop: yes}}, for: 3s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}}
      - {fault: occupied, on: Alba-Bra/L2}
      - {expect: {Bra/S3: {AtStop: yes}}}
      - {mend: occupied, on: Alba-Bra/L2}
      - {expect: {Bra/S3: {AtStop: yes}}, for: 3s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}}
      - {fault: occupied, on: Alba-Bra/L3}
      - {expect: {Bra/S3: {AtStop: yes}}}

  - name: Points that lose detection, in the route or its overlap, put the signal to stop until a new command
    rules: [RTE-4]
    steps:
      - {command: SetRoute, on: Alba/H2-S3}
      - {fault: no_detection, on: Alba/02}
      - {expect: {Alba/H2: {AtStop: yes, Reason: Alba/02}}}
      - {mend: no_detection, on: Alba/02}
      - {expect: {Alba/H2: {AtStop: yes}, Alba/02: {Locked: yes}}, for: 3s}
      - {command: SetRoute, on: Alba/H2-S3}
      - {expect: {Alba/H2: {AtStop: no}}}
      - {fault: no_detection, on: Alba/01}
      - {expect: {Alba/H2: {AtStop: yes, Reason: Alba/01}}}
      - {mend: no_detection, on: Alba/01}
      - {expect: {Alba/H2: {AtStop: yes}}, for: 3s}

  - name: A locked route cannot be commanded again until its track is clear
    rules: [RTE-4, GEN-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}
      - {fault: occupied, on: Alba/12}
      - {command: SetRoute, on: Alba/H1-S1, refused: RTE-4, because_of: Alba/12}
      - {mend: occupied, on: Alba/12}
      - {expect: {Alba/H1: {AtStop: yes}}, for: 5s}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}

  - name: The operator puts a signal to stop, and its route stays locked
    rules: [RTE-4]
    steps:
      - {command: Stop, on: Alba/H1}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}
      - {command: Stop, on: Alba/H1}
      - {expect: {Alba/H1: {AtStop: yes}, Alba/H1-S1: {State: Set}, Alba/01: {Locked: yes}}, for: 5s}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}}

  - name: A signal put to stop while its points are moving does not clear when they arrive
    rules: [RTE-4]
    steps:
      - {command: SetRoute, on: Bra/H2-S4}
      - {wait: 1s}
      - {command: Stop, on: Bra/H2}
      - {expect: {Bra/H2: {AtStop: yes}}, for: 6s}
      - {expect: {Bra/02: {Position: Reverse}}}

  - name: A signal does not clear again behind its train
    rules: [RTE-4]
    steps:
      - {train: R1, at: Bra/S1}
      - {command: SetRoute, on: Bra/S1-east}
      - {expect: {Bra/12: {Occupied: yes}}, within: 15s}
      - {expect: {Bra/S1: {AtStop: yes}}, for: 60s}
      - {expect: {R1: {Present: no}, Bra/S1-east: {State: Free}}}
