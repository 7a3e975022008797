# A failed section on a double line, with block signals, a keeper's announcement and half barriers.
format: 1
plant: plants/attended-block.yaml
scenarios:
  - name: The block signal stays at stop, and the train on its order is announced to both crossings
    rules: [DEG-4, BLK-2, ATT-8, ATT-14]
    steps:
      - {fault: occupied, on: line/A3}
      - {command: Unseal, on: Est/Block-I}
      - {command: DeclareFailed, on: Est/Block-I, with: {NoTrainOnTrack: yes, Reason: A3 has failed}}
      - {expect: {line/PL1: {Announced: no}, line/PL2: {Open: yes}, line/P1: {AtStop: yes}}, within: 1min}
      - {command: SetRoute, on: Ovest/S1-I, refused: DEG-4}
      - {command: SetRoute, on: Est/S2-II}
      - {train: R1, at: Ovest/S1}
      - {command: LockRoute, on: Ovest/S1-I}
      - {expect: {line/PL1: {Announced: yes}}, within: 1s}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: line/A2, Moving: no}}, within: 3min}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: line/A4, Moving: no}}, within: 6min}
      - {expect: {R1: {CrossedOpen: no}, line/PL1: {Announced: no}, line/PL2: {Open: yes}}, within: 1min}
