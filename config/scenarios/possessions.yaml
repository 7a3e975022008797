# The yard is handed to the maintainer. Points 01 and derailer D2 shut it off.
format: 1
plant: plants/goods-yard.yaml
scenarios:
  - name: Trains pass a possession, and nothing is sent into it until it is accepted back
    rules: [DEG-7]
    steps:
      - &give {command: GivePossession, on: Prato/yard, with: {Holder: Rossi}}
      - {expect: {Prato/yard: {State: Possessed, Unprotected: no}, Prato/01: {Locked: yes}, Prato/D2: {Locked: yes}}}
      - {gang: start, on: Prato/K}
      - &in {command: SetRoute, on: Prato/B-a, refused: DEG-7, because_of: Prato/yard}
      - {command: SetRoute, on: Prato/A-Y, refused: DEG-7}
      - {train: R1, at: Prato/H}
      - {command: SetRoute, on: Prato/H-S}
      - {expect: {R1: {Section: Prato/I}, Prato/H-S: {State: Free}}, within: 5min}
      - {gang: finish, on: Prato/K}
      - &accept {command: AcceptBack, on: Prato/yard, refused: DEG-7}
      - {command: HandBack, on: Prato/yard, refused: DEG-7}
      - &hand {command: HandBack, on: Prato/yard, with: {ZoneClear: yes}}
      - {expect: {Prato/yard: {State: HandedBack}}}
      - {<<: *hand, refused: DEG-7}
      - {command: TakeKey, on: Prato/04, refused: DEG-7}
      - *in
      - {command: AcceptBack, on: Prato/yard}
      - {expect: {Prato/yard: {State: Free}, Prato/01: {Locked: no}}}
      - {command: SetRoute, on: Prato/B-a}
      - {expect: {Prato/B: {AtStop: no}}, within: 5s}

  - name: It is given only to a named holder, and once
    rules: [DEG-7]
    steps:
      - {command: GivePossession, on: Prato/yard, refused: DEG-7}
      - {<<: *hand, refused: DEG-7}
      - together: [*give, {command: SetRoute, on: Prato/A-Y, refused: DEG-7}]
      - {<<: *give, refused: DEG-7}

  - name: It is not given while anything uses the zone, or its boundary is open
    rules: [DEG-7]
    steps:
      - {command: SetRoute, on: Prato/A-Y}
      - {<<: *give, refused: DEG-7, because_of: Prato/A-Y}
      - {wait: 5s}
      - {command: Cancel, on: Prato/A-Y}
      - {wait: 1s}
      - {<<: *give, refused: DEG-7, because_of: Prato/D3}
      - {wait: 5s}
      - {command: FreeKey, on: Prato/04}
      - {<<: *give, refused: DEG-7, because_of: Prato/04}
      - {command: ReturnKey, on: Prato/04}
      - {command: ThrowReverse, on: Prato/01}
      - {wait: 5s}
      - {<<: *give, refused: DEG-7, because_of: Prato/01}
      - {command: ThrowNormal, on: Prato/01}
      - {wait: 5s}
      - *give

  - name: Its boundary points move by no means, and an alarm says if they lose detection
    rules: [DEG-7, DEG-1]
    steps:
      - together: [*give, {command: ThrowReverse, on: Prato/01, refused: RTE-2}]
      - {command: ThrowReverse, on: Prato/D2, refused: RTE-2}
      - {fault: no_detection, on: Prato/D2}
      - {expect: {Prato/yard: {Unprotected: yes}}, within: 0.2s}
      - {fault: occupied, on: Prato/11}
      - &unseal {command: Unseal, on: Prato/PointsKey}
      - {command: ForceReverse, on: Prato/01, with: &clear {PointsClear: yes, Reason: test}, refused: DEG-7}

  - name: Inside it the maintainer works the points, and the operator does not
    rules: [DEG-7]
    steps:
      - &move {command: MoveReverse, on: Prato/03, refused: DEG-7}
      - {command: TakeKey, on: Prato/04, refused: DEG-7}
      - *give
      - {command: ThrowReverse, on: Prato/03, refused: DEG-7}
      - {command: FreeKey, on: Prato/04, refused: DEG-7}
      - together: [{command: MoveNormal, on: Prato/03}, {<<: *move, refused: RTE-2}]
      - {command: MoveReverse, on: Prato/03}
      - {command: MoveNormal, on: Prato/03, refused: RTE-2}
      - {expect: {Prato/03: {Position: Reverse}}, within: 5s}
      - {command: TakeKey, on: Prato/04}
      - {command: TakeKey, on: Prato/04, refused: EQP-1}
      - {expect: {Prato/04: {KeyFreed: yes}}}
      - {shunter: take_key, at: Prato/04}
      - {fault: occupied, on: Prato/13}
      - {command: MoveNormal, on: Prato/03, refused: RTE-2}
      - *unseal
      - {command: ForceNormal, on: Prato/03, with: *clear, refused: DEG-7}
      - *hand
      - *move
      - {command: ThrowReverse, on: Prato/03, refused: DEG-7}
      - {command: AcceptBack, on: Prato/yard}
      - {command: SetRoute, on: Prato/B-b, refused: EQP-1, because_of: Prato/04}

  - name: A derailer inside it does not go back by itself among the gang
    rules: [DEG-7, EQP-2]
    steps:
      - {command: SetRoute, on: Prato/A-Y}
      - {wait: 5s}
      - {fault: occupied, on: Prato/13}
      - {command: Unseal, on: Prato/Release}
      - {command: Release, on: Prato/A-Y, with: {Reason: 13 has failed}}
      - {expect: {Prato/A-Y: {State: Free}}, within: 3min}
      - *give
      - {fault: occupied, on: Prato/K}
      - {mend: occupied, on: Prato/13}
      - {expect: {Prato/D3: {Position: Reverse, TrapOpen: yes}}, for: 10s}

  - name: Boundary points that are out of use shut nothing off, and trailed ones inside do not move
    rules: [DEG-7, EQP-7]
    steps:
      - {command: StartM45, on: Prato/01, with: {Form: "7"}}
      - {<<: *give, refused: DEG-7, because_of: Prato/01}
      - {command: EndM45, on: Prato/01}
      - {fault: occupied, on: Prato/11}
      - {fault: occupied, on: Prato/13}
      - {fault: no_detection, on: Prato/01}
      - {fault: no_detection, on: Prato/03}
      - {mend: no_detection, on: Prato/01}
      - {mend: occupied, on: Prato/13}
      - {wait: 3s}
      - {<<: *give, refused: DEG-7, because_of: Prato/01}
      - *unseal
      - {command: Inspect, on: Prato/01, with: {Reason: Found sound}}
      - *give
      - {<<: *move, refused: EQP-7}
