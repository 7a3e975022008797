# Points 01 have no detection, and count as thrown after 3 s of their motor.
format: 1
plant: plants/no-detection.yaml
scenarios:
  - name: At first their position is unknown, so even a route for normal waits for a throw
    rules: [EQP-6, GEN-4]
    steps:
      - {expect: {Mini/01: {Position: Unknown}}}
      - {command: SetRoute, on: Mini/H-S1}
      - {expect: {Mini/H: {AtStop: yes}, Mini/01: {Position: Moving}}, for: 2.95s}
      - {expect: {Mini/H: {AtStop: no}, Mini/01: {Position: Normal, ThrowFailed: no}}, within: 0.3s, for: 12s}

  - name: A train runs over them reverse, and the next route need not wait
    rules: [EQP-6]
    steps:
      - {train: R1, at: Mini/H}
      - {command: SetRoute, on: Mini/H-S2}
      - {expect: {R1: {Section: Mini/II}, Mini/H-S2: {State: Free}}, within: 5min}
      - {order: withdraw, to: R1}
      - {wait: 3s}
      - {command: SetRoute, on: Mini/H-S2}
      - {expect: {Mini/H: {AtStop: no}}, within: 0.2s}

  - name: A lost module keeps a position, but a throw that it cuts short leaves none
    rules: [EQP-6, GEN-1]
    steps:
      - &normal {command: ThrowNormal, on: Mini/01}
      - {wait: 4s}
      - &silent {fault: silent, on: Mini/io}
      - {wait: 5s}
      - &heard {mend: silent, on: Mini/io}
      - {wait: 5s}
      - {expect: {Mini/01: {Position: Normal}}}
      - {command: ThrowReverse, on: Mini/01}
      - *silent
      - {wait: 5s}
      - *heard
      - {wait: 5s}
      - &unknown {expect: {Mini/01: {Position: Unknown}}, for: 5s}
      - {command: ThrowReverse, on: Mini/01}
      - {wait: 4s}
      - *normal
      - {expect: {Mini/01: {Position: Normal}}, within: 4s}
      - {command: ThrowReverse, on: Mini/01}
      - {expect: {Mini/01: {Position: Moving}}, for: 2.9s}

  - name: Nor is it known after maintenance
    rules: [EQP-6]
    steps:
      - *normal
      - {wait: 4s}
      - {command: StartM45, on: Mini/01, with: {Form: "7"}}
      - {command: EndM45, on: Mini/01}
      - *unknown

  - name: The assumption can be wrong, and nothing shows it
    rules: [EQP-6]
    steps:
      - {fault: jammed, on: Mini/01}
      - {train: R1, at: Mini/H}
      - {command: SetRoute, on: Mini/H-S2}
      - {expect: {R1: {Section: Mini/I}, Mini/01: {Position: Reverse}}, within: 1min}
