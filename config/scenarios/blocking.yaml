# Blocks on a track, points, a signal and a line.
format: 1
plant: ../line.yaml
scenarios:
  - name: No route runs over a blocked track until each of its blocks is removed
    rules: [DEG-6]
    steps:
      - {command: Block, on: Alba/II, refused: DEG-6}
      - &block {command: Block, on: Alba/II, with: {Note: broken rail}}
      - {command: Block, on: Alba/II, with: {Note: wires down}}
      - &in {command: SetRoute, on: Alba/H1-S2, refused: DEG-6, because_of: Alba/II}
      - {command: LockRoute, on: Alba/H2-S4, refused: DEG-6}
      - {command: Unblock, on: Alba/II, refused: DEG-6}
      - {command: Unblock, on: Alba/II, with: {No3: yes}, refused: DEG-6}
      - &first {command: Unblock, on: Alba/II, with: {No1: yes}}
      - {<<: *first, refused: DEG-6}
      - {expect: {Alba/II: {Blocked: yes}}}
      - *in
      - {command: Unblock, on: Alba/II, with: {No2: yes}}
      - {expect: {Alba/II: {Blocked: no}}}
      - {command: SetRoute, on: Alba/H1-S2}
      - {expect: {Alba/H1: {AtStop: no}}, within: 10s}

  - name: A new block takes the lowest free number, and there are three
    rules: [DEG-6]
    steps:
      - *block
      - *block
      - *block
      - {<<: *block, refused: DEG-6}
      - &second {command: Unblock, on: Alba/II, with: {No2: yes}}
      - together: [*block, {<<: *first, refused: DEG-6}]
      - *second
      - *first
      - *in
      - {command: Unblock, on: Alba/II, with: {No3: yes}}
      - {expect: {Alba/II: {Blocked: no}}}

  - name: A block is refused under a locked route, and wins over one asked for in the same scan
    rules: [DEG-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: Block, on: Alba/I, with: {Note: x}, refused: DEG-6, because_of: Alba/H1-S1}
      - {command: Block, on: Alba/01, with: {Note: x}, refused: DEG-6}
      - {command: Block, on: Alba/02, with: {Note: in the overlap}, refused: DEG-6}
      - {command: Block, on: Alba/H1, with: {Note: x}, refused: DEG-6}
      - together:
          - {command: Block, on: Bra/I, with: {Note: x}}
          - {command: SetRoute, on: Bra/H1-S1, refused: DEG-6}

  - name: Blocked points do not move, even by the sealed key, and carry no route or overlap
    rules: [DEG-6]
    steps:
      - {command: ThrowReverse, on: Alba/02}
      - &points {command: Block, on: Alba/02, with: {Note: rodding}, refused: DEG-6}
      - {wait: 6s}
      - {command: Block, on: Alba/02, with: {Note: rodding}}
      - {command: ThrowNormal, on: Alba/02, refused: DEG-6}
      - {command: SetRoute, on: Alba/S2-toBra, refused: DEG-6}
      - {command: SetRoute, on: Alba/H1-S2, refused: DEG-6}
      - {fault: occupied, on: Alba/12}
      - {command: Unseal, on: Alba/PointsKey}
      - {command: ForceNormal, on: Alba/02, with: {PointsClear: yes, Reason: x}, refused: DEG-6}
      - {expect: {Alba/02: {Position: Reverse}}, for: 5s}

  - name: No route starts from a blocked signal, and one may still end at it
    rules: [DEG-6]
    steps:
      - {command: Block, on: Alba/S1, with: {Note: lens broken}}
      - {command: SetRoute, on: Alba/S1-toBra, refused: DEG-6, because_of: Alba/S1}
      - {expect: {Alba/S1: {Reason: blocked}}}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}, within: 5s}

  - name: A blocked line takes no train from either end
    rules: [DEG-6]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Block, on: Alba-Bra/1, with: {Note: landslip}, refused: DEG-6}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {wait: 1s}
      - {command: Block, on: Alba-Bra/1, with: {Note: landslip}}
      - {command: SetRoute, on: Alba/S1-toBra, refused: DEG-6}
      - {command: LockRoute, on: Bra/S3-toAlba, refused: DEG-6}
      - {command: Unblock, on: Alba-Bra/1, with: {No1: yes}}
      - {command: SetRoute, on: Alba/S1-toBra}
