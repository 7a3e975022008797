# The sealed key that throws points whose track circuit has failed.
format: 1
plant: plants/split-modules.yaml
scenarios:
  - name: Points whose section has failed are thrown by the key, once for each use
    rules: [DEG-1, GEN-6]
    steps:
      - &failed {fault: occupied, on: Riva/11}
      - {command: ThrowReverse, on: Riva/01, refused: RTE-2, because_of: Riva/11}
      - &unseal {command: Unseal, on: Riva/PointsKey}
      - &force {command: ForceReverse, on: Riva/01, with: &clear {PointsClear: yes, Reason: 11 has failed}}
      - {command: ForceNormal, on: Riva/01, with: *clear, refused: RTE-2, because_of: Riva/01}
      - {expect: {Riva/01: {Position: Reverse, Trailed: no}, Riva/PointsKey: {Uses: 1}}, within: 5s}
      - {command: ThrowNormal, on: Riva/01, refused: RTE-2}
      - {command: ForceNormal, on: Riva/01, with: *clear}
      - {<<: *force, refused: RTE-2}
      - {expect: {Riva/01: {Position: Normal}, Riva/PointsKey: {Uses: 2, Unsealed: yes}}, within: 5s}

  - name: A train then runs over them on a written order, and no signal clears
    rules: [DEG-1, DEG-2]
    steps:
      - *failed
      - {train: R1, at: Riva/H}
      - {command: LockRoute, on: Riva/H-S2, refused: RTE-2}
      - *unseal
      - *force
      - {wait: 5s}
      - {command: LockRoute, on: Riva/H-S2}
      - {expect: {Riva/H: {AtStop: yes}, Riva/01: {Locked: yes}}, for: 6s}
      - {order: caution, to: R1}
      - {expect: {R1: {Section: Riva/II}}, within: 1min}

  - name: The key needs its seal broken, the declaration and a reason
    rules: [DEG-1, GEN-6]
    steps:
      - *failed
      - {<<: *force, refused: GEN-6}
      - *unseal
      - {command: ForceReverse, on: Riva/01, with: {Reason: 11 has failed}, refused: DEG-1}
      - {command: ForceReverse, on: Riva/01, with: {PointsClear: yes}, refused: GEN-6}
      - {command: ForceNormal, on: Riva/01, with: {Reason: 11 has failed}, refused: DEG-1}
      - {command: ForceNormal, on: Riva/01, with: {PointsClear: yes}, refused: GEN-6}
      - {expect: {Riva/01: {Position: Normal}, Riva/PointsKey: {Uses: 0}}, for: 1s}

  - name: It is refused where an ordinary throw would do
    rules: [DEG-1]
    steps:
      - *unseal
      - {<<: *force, refused: DEG-1, because_of: Riva/11}

  - name: It never moves points that a route or an overlap has locked
    rules: [DEG-1, RTE-2]
    steps:
      - *failed
      - *unseal
      - together:
          - {command: SetRoute, on: Riva/H-S1}
          - {<<: *force, refused: DEG-1, because_of: Riva/01}
      - {fault: occupied, on: Riva/12}
      - {command: ForceReverse, on: Riva/02, with: *clear, refused: DEG-1, because_of: Riva/02}
      - {expect: {Riva/01: {Position: Normal}, Riva/02: {Position: Normal}}, for: 5s}
      - together: [{command: Cancel, on: Riva/H-S1}, {<<: *force, refused: DEG-1}]

  - name: It serves one set of points in a scan, so that its counter misses none
    rules: [DEG-1, GEN-6]
    steps:
      - *failed
      - {fault: occupied, on: Riva/12}
      - *unseal
      - together:
          - *force
          - {command: ForceNormal, on: Riva/02, with: *clear, refused: GEN-6}
      - {expect: {Riva/PointsKey: {Uses: 1}}}
      - together:
          - {command: ForceNormal, on: Riva/02, with: *clear}
          - {command: ForceReverse, on: Riva/02, with: *clear, refused: GEN-6}

  - name: It stands in for a section's lost module, and not for the points' own
    rules: [DEG-1, GEN-1]
    steps:
      - {fault: silent, on: Riva/yard}
      - {wait: 3s}
      - *unseal
      - {command: ForceReverse, on: Riva/04, with: *clear}
      - {expect: {Riva/04: {Position: Reverse, TrapOpen: yes}}, within: 5s}
      - {fault: silent, on: Riva/cabin}
      - {wait: 3s}
      - {command: ForceNormal, on: Riva/04, with: *clear, refused: GEN-1}
