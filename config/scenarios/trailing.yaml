# Points that lose detection under a vehicle. 04 and its section 15 are on different modules.
format: 1
plant: plants/split-modules.yaml
scenarios:
  - name: Points that a train runs through are unusable until they are inspected
    rules: [EQP-7, GEN-6]
    steps:
      - {train: R1, at: Riva/S2, length: 50}
      - {order: trail, to: R1}
      - {order: pass_signal, to: R1}
      - {expect: {Riva/02: {Trailed: yes}}, within: 1min}
      - {order: withdraw, to: R1}
      - {mend: trailed, on: Riva/02}
      - {expect: {Riva/02: {Trailed: yes}}, for: 5s}
      - {command: ThrowNormal, on: Riva/02, refused: EQP-7}
      - {command: SetRoute, on: Riva/S1-out, refused: EQP-7, because_of: Riva/02}
      - {command: LockRoute, on: Riva/S2-out, refused: EQP-7}
      - {command: SetRoute, on: Riva/H-S1, refused: EQP-7}
      - {command: Inspect, on: Riva/02, with: &sound {Reason: Found sound}, refused: GEN-6}
      - &unseal {command: Unseal, on: Riva/PointsKey}
      - {command: Inspect, on: Riva/02, with: *sound}
      - {expect: {Riva/02: {Trailed: no}, Riva/PointsKey: {Uses: 1}}}
      - {command: SetRoute, on: Riva/S1-out}
      - {expect: {Riva/S1: {AtStop: no}}, within: 6s}

  - name: Detection that comes back does not make them usable, even for the sealed throw
    rules: [EQP-7, DEG-1]
    steps:
      - &occupied {fault: occupied, on: Riva/11}
      - &lost {fault: no_detection, on: Riva/01}
      - &back {mend: no_detection, on: Riva/01}
      - {expect: {Riva/01: {Position: Normal, Trailed: yes}}, within: 1s, for: 1s}
      - *unseal
      - {command: ForceReverse, on: Riva/01, with: {PointsClear: yes, Reason: test}, refused: EQP-7}

  - name: The inspection needs no detection, and is not asked for again
    rules: [EQP-7]
    steps:
      - *occupied
      - *lost
      - *unseal
      - {command: Inspect, on: Riva/01, refused: GEN-6}
      - {command: Inspect, on: Riva/01, with: *sound}
      - {expect: {Riva/01: {Trailed: no, DetectionLost: yes}}, for: 2s}
      - {command: Inspect, on: Riva/01, with: *sound, refused: EQP-7}

  - name: Detection lost with the section clear is no trailing, even if a train comes later
    rules: [EQP-7]
    steps:
      - *lost
      - {wait: 1s}
      - *occupied
      - &sound01 {expect: {Riva/01: {Trailed: no}}, for: 6s}

  - name: Nor is a throw that the section's occupation overtakes
    rules: [EQP-7]
    steps:
      - {command: ThrowReverse, on: Riva/01}
      - *occupied
      - *sound01
      - *unseal
      - {command: ForceNormal, on: Riva/01, with: {PointsClear: yes, Reason: 11 has failed}}
      - *sound01

  - name: A moment of lost shunt does not hide it
    rules: [EQP-7]
    steps:
      - *occupied
      - {wait: 1s}
      - {mend: occupied, on: Riva/11}
      - {wait: 0.5s}
      - *lost
      - {expect: {Riva/01: {Trailed: yes}}, within: 0.2s}

  - name: A lost module is no trailing
    rules: [EQP-7, GEN-1]
    steps:
      - *occupied
      - &silent {fault: silent, on: Riva/cabin}
      - {wait: 5s}
      - &heard {mend: silent, on: Riva/cabin}
      - *sound01

  - name: Nor does it hide one, though the vehicle has gone when it comes back
    rules: [EQP-7, GEN-1]
    steps:
      - *silent
      - {wait: 3s}
      - {fault: occupied, on: Riva/15}
      - &open04 {fault: no_detection, on: Riva/04}
      - {wait: 1s}
      - {mend: occupied, on: Riva/15}
      - {wait: 10s}
      - *heard
      - {expect: {Riva/04: {Trailed: yes}}, within: 2s}

  - name: Detection lost meanwhile is no trailing if the section was seen clear throughout
    rules: [EQP-7]
    steps:
      - {fault: occupied, on: Riva/15}
      - {mend: occupied, on: Riva/15}
      - {wait: 5s}
      - *silent
      - {wait: 3s}
      - *open04
      - *heard
      - {wait: 2s}
      - {expect: {Riva/04: {Trailed: no, DetectionLost: yes}}, for: 2s}

  - name: Trailed flank points hold the signal at stop, until Tcl covers them
    rules: [EQP-7, TCL-1]
    steps:
      - {command: SetRoute, on: Riva/S1-out}
      - {expect: {Riva/S1: {AtStop: no}}, within: 2s}
      - {fault: occupied, on: Riva/15}
      - *open04
      - {mend: no_detection, on: Riva/04}
      - {expect: {Riva/S1: {AtStop: yes, Reason: "04"}, Riva/04: {Position: Normal}}, within: 1s}
      - {command: SetRoute, on: Riva/S1-out, refused: EQP-7}
      - &unsealtcl {command: Unseal, on: Riva/Tcl-04}
      - &tcl {command: Tcl, on: Riva/Tcl-04, with: {ShuntingStopped: yes, VehiclesSecured: yes, Reason: trailed}}
      - {command: SetRoute, on: Riva/S1-out}
      - {expect: {Riva/S1: {AtStop: no}}, within: 1s}

  - name: Tcl does not cover trailed points that are detected the wrong way
    rules: [EQP-7, TCL-1]
    steps:
      - {fault: occupied, on: Riva/15}
      - {shunter: crank_reverse, at: Riva/04}
      - {expect: {Riva/04: {Position: Reverse, Trailed: yes}}, within: 1min}
      - *unsealtcl
      - *tcl
      - {command: SetRoute, on: Riva/S1-out, refused: EQP-7}
