# An overlap that swings between two lines.
format: 1
plant: plants/swing.yaml
scenarios:
  - name: A route swings the overlap, and waits until the new one is detected
    rules: [EQP-9]
    steps:
      - &arrive {command: SetRoute, on: Bivio/H-S1}
      - &clear {expect: {Bivio/H: {AtStop: no}, Bivio/H-S1: {Overlap: First}}, within: 2s}
      - {expect: {Bivio/01: {Locked: yes}, Bivio/103: {InOverlap: yes}, Bivio/102: {InOverlap: no}}}
      - &push {command: SetRoute, on: Bivio/S3-east}
      - expect:
          Bivio/H: {AtStop: no}
          Bivio/H-S1: {Overlap: Swinging}
          Bivio/S3: {AtStop: yes}
          Bivio/102: {InOverlap: yes}
          Bivio/103: {InOverlap: yes}
        for: 2s
      - {expect: {Bivio/H: {AtStop: no}}, for: 8s}
      - expect:
          Bivio/H-S1: {Overlap: Second}
          Bivio/S3: {AtStop: no}
          Bivio/01: {Position: Reverse, Locked: yes}
          Bivio/02: {Position: Reverse, Locked: yes}
          Bivio/103: {InOverlap: no}
      - {command: Cancel, on: Bivio/S3-east}
      - {command: SetRoute, on: Bivio/S2-south}
      - {expect: {Bivio/H-S1: {Overlap: First}, Bivio/S2: {AtStop: no}, Bivio/H: {AtStop: no}}, within: 10s}

  - name: The onward route takes the overlap with it
    rules: [EQP-9]
    steps:
      - *arrive
      - *clear
      - {command: SetRoute, on: Bivio/S1-south}
      - {expect: {Bivio/H-S1: {Overlap: Second}, Bivio/S1: {AtStop: no}, Bivio/H: {AtStop: no}}, within: 10s}
      - {command: ThrowNormal, on: Bivio/01, refused: RTE-2}
      - {train: R1, at: Bivio/H}
      - {expect: {R1: {Present: no}, Bivio/H-S1: {Overlap: None}, Bivio/01: {Locked: no}}, within: 3min}

  - name: A throw swings it, with all its points
    rules: [EQP-9, RTE-2]
    steps:
      - *arrive
      - *clear
      - {command: ThrowNormal, on: Bivio/01, refused: RTE-2}
      - &throw {command: ThrowReverse, on: Bivio/01}
      - {wait: 1s}
      - {command: SetRoute, on: Bivio/S2-south, refused: EQP-9}
      - {expect: {Bivio/H: {AtStop: no}}, for: 8s}
      - {expect: {Bivio/H-S1: {Overlap: Second}, Bivio/02: {Position: Reverse}, Bivio/03: {Position: Reverse}}}

  - name: It takes the overlap that is free, and is refused with none
    rules: [EQP-9, RTE-1]
    steps:
      - *push
      - {wait: 8s}
      - *arrive
      - {expect: {Bivio/H-S1: {Overlap: Second}, Bivio/H: {AtStop: no}}, within: 10s}
      - {command: Cancel, on: Bivio/H-S1}
      - {wait: 1s}
      - {command: StartM45, on: Bivio/02, with: {Form: '7'}}
      - {command: SetRoute, on: Bivio/H-S1, refused: EQP-9, because_of: Bivio/S3-east}

  - name: It takes the overlap that is clear, and does not swing onto one that is not
    rules: [EQP-9, ACE-3]
    steps:
      - {fault: occupied, on: Bivio/E}
      - *arrive
      - {expect: {Bivio/H-S1: {Overlap: Second}, Bivio/H: {AtStop: no}}, within: 10s}
      - {command: SetRoute, on: Bivio/S2-south, refused: EQP-9}
      - {command: ThrowNormal, on: Bivio/01, refused: EQP-9}
      - {fault: occupied, on: Bivio/S}
      - {expect: {Bivio/H: {AtStop: yes, Reason: S is not clear}}}
      - {command: SetRoute, on: Bivio/H-S1, refused: RTE-4}

  - name: With no overlap clear it takes the first, and the signal stays at stop
    rules: [EQP-9, ACE-3]
    steps:
      - {fault: occupied, on: Bivio/E}
      - {fault: occupied, on: Bivio/S}
      - *arrive
      - {expect: {Bivio/H-S1: {Overlap: First}, Bivio/H: {AtStop: yes}}, for: 5s}

  - name: A signal at stop does not clear during a swing
    rules: [EQP-9, RTE-4]
    steps:
      - *arrive
      - *clear
      - {command: Stop, on: Bivio/H}
      - *throw
      - {wait: 500ms}
      - *arrive
      - {expect: {Bivio/H: {AtStop: yes}}, for: 2s}
      - {expect: {Bivio/H: {AtStop: no}, Bivio/H-S1: {Overlap: Second}}, within: 5s}

  - name: It needs the flank signal of the overlap that it holds, and no other
    rules: [EQP-9, RTE-3]
    steps:
      - *arrive
      - *clear
      - {fault: no_detection, on: Bivio/S2}
      - {expect: {Bivio/H: {AtStop: no}}, for: 3s}
      - {fault: no_detection, on: Bivio/S3}
      - {expect: {Bivio/H: {AtStop: yes, Reason: S3}}, within: 1s}

  - name: With a train in the approach it stays, until the train has stood
    rules: [EQP-9, RTE-6]
    steps:
      - *arrive
      - *clear
      - {train: R1, at: Bivio/H, before: 400}
      - {wait: 1s}
      - &refused {command: SetRoute, on: Bivio/S3-east, refused: EQP-9, because_of: Bivio/H-S1}
      - &no_throw {command: ThrowReverse, on: Bivio/01, refused: EQP-9}
      - {expect: {R1: {Section: Bivio/I}, Bivio/10: {Occupied: no}}, within: 2min}
      - *refused
      - *no_throw
      - {expect: {Bivio/H-S1: {Overlap: None}}, within: 2min}
      - *push
      - {expect: {Bivio/S3: {AtStop: no}}, within: 10s}

  - name: Under a written order it does not swing
    rules: [EQP-9, DEG-2]
    steps:
      - {command: LockRoute, on: Bivio/H-S1}
      - {expect: {Bivio/H-S1: {Overlap: First}}}
      - *refused
      - *no_throw

  - name: A swing that fails keeps both overlaps, and both signals at stop
    rules: [EQP-9, RTE-4]
    steps:
      - *arrive
      - *clear
      - {fault: jammed, on: Bivio/02}
      - *push
      - {expect: {Bivio/S3: {AtStop: yes}}, for: 9s}
      - {expect: {Bivio/H: {AtStop: yes, Reason: "02"}}, within: 2s}
      - {expect: {Bivio/H-S1: {Overlap: Swinging}, Bivio/S3: {AtStop: yes, Reason: keeps its overlap}}, for: 10s}
      - {command: Cancel, on: Bivio/H-S1}
      - {wait: 1s}
      - *push
      - {expect: {Bivio/S3: {AtStop: no}}, within: 2s}

  - name: While it swings, the signal needs the old overlap clear too
    rules: [EQP-9, ACE-3]
    steps:
      - *arrive
      - *clear
      - *throw
      - {wait: 1s}
      - {fault: occupied, on: Bivio/E}
      - {expect: {Bivio/H: {AtStop: yes}}}
      - {command: SetRoute, on: Bivio/H-S1, refused: RTE-4}
      - {command: SetRoute, on: Bivio/S3-east, refused: EQP-9}

  - name: An overlap that was obstructed for a moment needs the route commanded again
    rules: [EQP-9, RTE-4]
    steps:
      - {fault: occupied, on: Bivio/E}
      - {fault: occupied, on: Bivio/S}
      - *arrive
      - {command: SetRoute, on: Bivio/H-S1, refused: RTE-4}
      - {mend: occupied, on: Bivio/E}
      - {expect: {Bivio/H: {AtStop: yes}}, for: 5s}
      - *arrive
      - *clear

  - name: Facing points that are not detected put the signal to stop, and do not swing
    rules: [EQP-9, ACE-2]
    steps:
      - *arrive
      - *clear
      - {fault: no_detection, on: Bivio/01}
      - {expect: {Bivio/H: {AtStop: yes, Reason: in the overlap}}}
      - *refused

  - name: Of two routes in one scan, the later is refused while the overlap changes
    rules: [EQP-9, GEN-5]
    steps:
      - together: [*arrive, {command: SetRoute, on: Bivio/S3-east, refused: EQP-9}]
      - *clear
      - together: [{command: SetRoute, on: Bivio/S1-south}, {command: SetRoute, on: Bivio/S2-south, refused: RTE-1}]
