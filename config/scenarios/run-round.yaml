# The terminus Ormea: a locomotive runs round its train, and a train passes failed hand points.
format: 1
plant: ../branch.yaml
scenarios:
  - name: A locomotive runs round its train and comes on to it, with no sealed key
    rules: [EQP-8, RTE-5]
    steps:
      - {train: T, at: Ormea/H, length: 100}
      - {command: SetRoute, on: Ormea/H-endI}
      - {expect: {T: {Section: Ormea/I, Moving: no}, Ormea/H-endI: {State: Free}}, within: 4min}
      - {uncouple: T, keep: 20, leaving: Coaches}
      - {order: shunt, to: T}
      - {command: SetRoute, on: Ormea/E1-neck}
      - {expect: {T: {Section: Ormea/N, Moving: no}, Ormea/E1-neck: {State: Free}}, within: 2min}
      - &turn {order: reverse, to: T}
      - {command: SetRoute, on: Ormea/N-W2}
      - {command: SetRoute, on: Ormea/W2-entry}
      - {expect: {T: {Section: Ormea/21, Moving: no}, Ormea/W2-entry: {State: Free}, Ormea/N-W2: {State: Free}}, within: 4min}
      - *turn
      - {order: couple, to: T}
      - {command: SetRoute, on: Ormea/B-E1}
      - {expect: {Coaches: {Present: no}, Ormea/B-E1: {State: Free}}, within: 4min}
      - {expect: {Ormea/Release: {Uses: 0}, Ormea/01: {Locked: no}, Ormea/02: {Locked: no}}}

  - name: Only LockRoute passes hand points whose key is not detected, and shows them as not proved
    rules: [DEG-2, EQP-1]
    steps:
      - {fault: no_detection, on: Ormea/05}
      - {command: SetRoute, on: Ormea/H-endII, refused: EQP-1}
      - {command: LockRoute, on: Ormea/H-endII}
      - {expect: {Ormea/H: {AtStop: yes, UnprovedPoints: yes}, Ormea/05: {Locked: yes}}, for: 10s}
      - {command: FreeKey, on: Ormea/05, refused: EQP-1}

  - name: LockRoute does not pass hand points whose key is freed
    rules: [DEG-2, EQP-1]
    steps:
      - {command: FreeKey, on: Ormea/05}
      - {command: LockRoute, on: Ormea/H-endII, refused: EQP-1}
