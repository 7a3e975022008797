# Throwing points. They take 4 s to move, and a throw is given up after 10 s.
format: 1
plant: ../line.yaml
scenarios:
  - name: Free points are thrown singly, both ways
    rules: [RTE-2]
    steps:
      - {command: ThrowReverse, on: Alba/01}
      - {expect: {Alba/01: {Position: Moving, DetectionLost: no}, Alba/02: {Position: Normal}}, for: 3.8s}
      - {expect: {Alba/01: {Position: Reverse, Locked: no}}, within: 0.4s}
      - {expect: {Alba/01: {Position: Reverse, ThrowFailed: no}}, for: 8s}
      - {command: ThrowNormal, on: Alba/01}
      - {expect: {Alba/01: {Position: Normal}}, within: 4.2s}

  - name: Points locked by a route or its overlap refuse a throw, and do not remember it
    rules: [RTE-2, GEN-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Bra/H2-S4}
      - {expect: {Bra/H2: {AtStop: no}}, within: 5s}
      - {command: ThrowReverse, on: Alba/01, refused: RTE-2, because_of: Alba/01}
      - {command: ThrowReverse, on: Alba/02, refused: RTE-2, because_of: Alba/02}
      - {command: ThrowNormal, on: Bra/01, refused: RTE-2, because_of: Bra/01}
      - {command: ThrowNormal, on: Bra/02, refused: RTE-2, because_of: Bra/02}
      - {command: Cancel, on: Alba/H1-S1}
      - {command: Cancel, on: Bra/H2-S4}
      - {expect: {Alba/01: {Position: Normal, Locked: no}, Bra/01: {Position: Reverse, Locked: no}}, for: 5s}
      - {command: ThrowReverse, on: Alba/01}

  - name: Points in an occupied section move neither singly nor for a route
    rules: [RTE-2, GEN-5]
    steps:
      - {fault: occupied, on: Alba/11}
      - {command: ThrowReverse, on: Alba/01, refused: RTE-2, because_of: Alba/11}
      - {command: SetRoute, on: Alba/H1-S2, refused: RTE-2, because_of: Alba/11}
      - {command: SetRoute, on: Alba/H2-S4, refused: RTE-2, because_of: Alba/11}
      - {mend: occupied, on: Alba/11}
      - {expect: {Alba/01: {Position: Normal}, Alba/02: {Position: Normal}, Alba/H1-S2: {State: Free}}, for: 5s}
      - {command: ThrowReverse, on: Alba/01}

  - name: A moment of lost shunt does not free the points under a standing train
    rules: [RTE-2, RTE-5]
    steps:
      - {train: R1, at: Alba/S1, before: 300, length: 200, held: yes}
      - {expect: {Alba/11: {Occupied: yes}}, for: 3s}
      - {fault: no_shunt, on: Alba/11}
      - {wait: 0.5s}
      - {command: ThrowReverse, on: Alba/01, refused: RTE-2}
      - {command: SetRoute, on: Alba/S4-west, refused: RTE-2}

  - name: A throw that has started finishes when its section becomes occupied
    rules: [RTE-2]
    steps:
      - {command: ThrowReverse, on: Bra/02}
      - {wait: 1s}
      - {fault: occupied, on: Bra/12}
      - {expect: {Bra/02: {Position: Reverse, ThrowFailed: no}}, within: 3.2s}

  - name: A route keeps its points against a throw in the same scan
    rules: [RTE-2, GEN-5]
    steps:
      - together:
          - {command: SetRoute, on: Alba/H1-S1}
          - {command: ThrowReverse, on: Alba/01, refused: RTE-2}
      - {expect: {Alba/01: {Position: Normal}, Alba/H1: {AtStop: no}}, for: 5s}

  - name: A route is refused while its points are moving the other way
    rules: [RTE-1, RTE-2]
    steps:
      - {command: ThrowReverse, on: Alba/01}
      - {wait: 2s}
      - {command: SetRoute, on: Alba/H1-S1, refused: RTE-2, because_of: Alba/01}
      - {expect: {Alba/01: {Position: Reverse}, Alba/H1-S1: {State: Free}}, within: 2.2s, for: 1s}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: yes}}, for: 3.8s}
      - {expect: {Alba/H1: {AtStop: no}, Alba/01: {Position: Normal}}, within: 0.5s}

  - name: Jammed points raise the alarm after 10 s, and the motor stays cut until a new throw
    rules: [RTE-2, GEN-4]
    steps:
      - {fault: jammed, on: Alba/01}
      - {command: ThrowReverse, on: Alba/01}
      - {expect: {Alba/01: {ThrowFailed: no}}, for: 9.95s}
      - {expect: {Alba/01: {ThrowFailed: yes}}, within: 0.2s}
      - {mend: jammed, on: Alba/01}
      - {expect: {Alba/01: {ThrowFailed: yes}}, for: 6s}
      - {command: ThrowReverse, on: Alba/01}
      - {expect: {Alba/01: {Position: Moving}}, for: 1s}
      - {expect: {Alba/01: {Position: Reverse, ThrowFailed: no}}, within: 3.5s}

  - name: Slow points that arrive within 10 s raise no alarm
    rules: [RTE-2]
    steps:
      - {fault: jammed, on: Bra/02}
      - {command: SetRoute, on: Bra/S2-east}
      - {wait: 5.5s}
      - {mend: jammed, on: Bra/02}
      - {expect: {Bra/02: {ThrowFailed: no}}, for: 8s}
      - {expect: {Bra/02: {Position: Reverse}, Bra/S2: {AtStop: no}}}

  - name: A route over jammed points does not clear, even when they come free, until it is set again
    rules: [RTE-1, RTE-2, GEN-5]
    steps:
      - {fault: jammed, on: Bra/02}
      - {command: SetRoute, on: Bra/H2-S4}
      - {expect: {Bra/H2: {AtStop: yes}}, for: 11s}
      - {expect: {Bra/02: {ThrowFailed: yes}}}
      - {mend: jammed, on: Bra/02}
      - {expect: {Bra/H2: {AtStop: yes}, Bra/02: {ThrowFailed: yes}}, for: 6s}
      - {command: Cancel, on: Bra/H2-S4}
      - {command: SetRoute, on: Bra/H2-S4}
      - {expect: {Bra/H2: {AtStop: no}}, within: 5s}
