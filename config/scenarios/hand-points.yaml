# Hand points 05 and hand derailer D1, each with its key in an electric release.
format: 1
plant: plants/goods-yard.yaml
scenarios:
  - name: With the keys in, a train runs over them, and nobody can take a key
    rules: [EQP-1, EQP-2]
    steps:
      - {shunter: take_key, at: Prato/05, refused: yes}
      - {train: R1, at: Prato/H}
      - &arrival {command: SetRoute, on: Prato/H-S}
      - &clear {expect: {Prato/H: {AtStop: no}}, within: 1s}
      - {command: FreeKey, on: Prato/05, refused: EQP-1}
      - {command: FreeKey, on: Prato/D1, refused: EQP-1}
      - {expect: {R1: {Section: Prato/I}, Prato/05: {Locked: no}}, within: 2min}
      - &free {command: FreeKey, on: Prato/05}

  - name: Wagons go into the goods siding on hand signals, and no route is set until both keys are back
    rules: [EQP-1, EQP-2]
    steps:
      - {train: M1, at: Prato/W, shunting: yes, length: 30}
      - *free
      - {command: FreeKey, on: Prato/D1}
      - &take {shunter: take_key, at: Prato/05}
      - {shunter: take_key, at: Prato/D1}
      - {shunter: throw_reverse, at: Prato/05}
      - {shunter: throw_reverse, at: Prato/D1}
      - {expect: {Prato/05: {KeyIn: no, KeyFreed: yes, Position: Unknown, DetectionLost: no}}, within: 1s, for: 5s}
      - {command: ReturnKey, on: Prato/05, refused: EQP-1}
      - {order: hand_signals, to: M1}
      - {expect: {M1: {Section: Prato/G}, Prato/15: {Occupied: no}}, within: 2min}
      - {shunter: throw_normal, at: Prato/05}
      - {shunter: throw_normal, at: Prato/D1}
      - {wait: 5s}
      - &putback {shunter: return_key, at: Prato/05}
      - {shunter: return_key, at: Prato/D1}
      - {<<: *arrival, refused: EQP-1}
      - &return {command: ReturnKey, on: Prato/05}
      - {<<: *arrival, refused: EQP-1, because_of: Prato/D1}
      - {command: ReturnKey, on: Prato/D1}
      - {shunter: take_key, at: Prato/05, refused: yes}
      - *arrival
      - *clear

  - name: A freed key bars routes before it is taken, even those locked at stop
    rules: [EQP-1, DEG-2]
    steps:
      - {<<: *return, refused: EQP-1}
      - *free
      - {<<: *free, refused: EQP-1}
      - {<<: *arrival, refused: EQP-1, because_of: Prato/05}
      - {command: LockRoute, on: Prato/H-S, refused: EQP-1}
      - {expect: {Prato/05: {Position: Unknown, KeyIn: yes}}}

  - name: Of a route and the key in one scan, the route wins
    rules: [EQP-1]
    steps:
      - together: [*arrival, {<<: *free, refused: EQP-1}]
      - *clear

  - name: A key that is no longer detected stops the signal, and the train goes on a written order
    rules: [EQP-1, DEG-2]
    steps:
      - *arrival
      - *clear
      - &failed {fault: no_detection, on: Prato/05}
      - {expect: {Prato/H: {AtStop: yes}, Prato/05: {DetectionLost: yes}}, within: 0.2s}
      - together: [{command: Cancel, on: Prato/H-S}, {<<: *free, refused: EQP-1}]
      - {<<: *arrival, refused: EQP-1}
      - {command: LockRoute, on: Prato/H-S}
      - {expect: {Prato/H: {AtStop: yes, UnprovedPoints: yes}, Prato/05: {Locked: yes}}, for: 1s}

  - name: If its contact fails while it is out, the station master declares it back
    rules: [EQP-1]
    steps:
      - *free
      - *take
      - *failed
      - *putback
      - {<<: *return, refused: EQP-1}
      - {command: ReturnKey, on: Prato/05, with: {KeyIsBack: yes}}
      - {<<: *arrival, refused: EQP-1}
      - {command: LockRoute, on: Prato/H-S}

  - name: Tcl covers a flank key that has failed
    rules: [EQP-1, TCL-1]
    steps:
      - {fault: no_detection, on: Prato/D1}
      - {<<: *arrival, refused: EQP-1, because_of: Prato/D1}
      - &unseal {command: Unseal, on: Prato/Tcl-D1}
      - &tcl {command: Tcl, on: Prato/Tcl-D1, with: {ShuntingStopped: yes, VehiclesSecured: yes, Reason: failed}}
      - *arrival
      - *clear

  - name: But never one that is freed
    rules: [EQP-1, TCL-1]
    steps:
      - {command: FreeKey, on: Prato/D1}
      - {shunter: take_key, at: Prato/D1}
      - *unseal
      - *tcl
      - {<<: *arrival, refused: EQP-1}

  - name: A lost module cuts the release until a new command, and routes stay barred
    rules: [EQP-1, GEN-5]
    steps:
      - *free
      - {fault: silent, on: Prato/io}
      - {wait: 3s}
      - {<<: *free, refused: GEN-1}
      - {mend: silent, on: Prato/io}
      - {wait: 5s}
      - {<<: *take, refused: yes}
      - {<<: *arrival, refused: EQP-1}
      - together: [*free, {<<: *return, refused: EQP-1}]
      - *take
