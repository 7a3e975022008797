# Motor derailer D2 keeps the yard from the running line. Normal is on the rail.
format: 1
plant: plants/goods-yard.yaml
scenarios:
  - name: It comes off the rail for a move, and goes back behind it
    rules: [EQP-2]
    steps:
      - &wagons {train: M1, at: Prato/Y, shunting: yes, length: 30}
      - {command: SetRoute, on: Prato/Y-west}
      - {expect: {Prato/D2: {Position: Reverse, Locked: yes}, Prato/11: {Occupied: yes}}, within: 1min}
      - {expect: {M1: {Section: Prato/20}, Prato/D2: {Position: Normal, TrapOpen: no}}, within: 2min}

  - name: A train's route puts it on the rail, locks it and needs it detected
    rules: [EQP-2, RTE-3]
    steps:
      - {command: ThrowReverse, on: Prato/D2}
      - {expect: {Prato/D2: {Position: Reverse, TrapOpen: yes}}, within: 5s}
      - &arrival {command: SetRoute, on: Prato/H-S}
      - {expect: {Prato/H: {AtStop: yes}}, for: 3.5s}
      - {expect: {Prato/H: {AtStop: no}, Prato/D2: {Position: Normal}}, within: 1s}
      - {command: ThrowReverse, on: Prato/D2, refused: RTE-2}
      - {fault: no_detection, on: Prato/D2}
      - {expect: {Prato/H: {AtStop: yes, Reason: D2}}, within: 0.2s}

  - name: Wagons that run away are derailed short of the running line
    rules: [EQP-2]
    steps:
      - *wagons
      - *arrival
      - {order: pass_signal, to: M1}
      - {hazard: derailment, within: 1min}
      - {expect: {M1: {Moving: no}, Prato/H: {AtStop: yes}}, within: 1s, for: 10s}

  - name: Once trailed, it does not go back by itself
    rules: [EQP-2, EQP-7]
    steps:
      - *wagons
      - {command: SetRoute, on: Prato/Y-west}
      - {expect: {Prato/11: {Occupied: yes}}, within: 1min}
      - {fault: no_detection, on: Prato/D2}
      - {mend: no_detection, on: Prato/D2}
      - {expect: {Prato/D2: {Locked: no}}, within: 2min}
      - {expect: {Prato/D2: {Position: Reverse, Trailed: yes, TrapOpen: yes}}, within: 3s, for: 10s}
