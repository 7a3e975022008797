# What a block and the key AllStop do to call-on signals, and to signals that clear by themselves.
format: 1
plant: ../junction.yaml
scenarios:
  - name: StopAll puts out a call-on, and none is lit until it is lifted
    rules: [DEG-8]
    steps:
      - {fault: occupied, on: Fossano/I}
      - {command: SetRoute, on: Fossano/H1-E1}
      - {command: Unseal, on: Fossano/CallOn-H1}
      - &call {command: CallOn, on: Fossano/CallOn-H1, with: {Reason: A fault}}
      - {command: StopAll, on: Fossano/AllStop}
      - {expect: {Fossano/H1: {CallOn: no}}}
      - {<<: *call, refused: ACE-12, because_of: Fossano/AllStop}
      - {command: Lift, on: Fossano/AllStop}
      - {expect: {Fossano/H1: {CallOn: no}}, for: 2s}
      - *call

  - name: StopAll holds a line's block signals, which clear by themselves once it is lifted
    rules: [DEG-8]
    steps:
      - {command: SetRoute, on: Savigliano/S1-I}
      - &clear {expect: {west/P11: {AtStop: no}, west/P13: {AtStop: no}}, within: 1s}
      - {command: StopAll, on: west/AllStop}
      - {expect: {west/P11: {AtStop: yes}, west/P13: {AtStop: yes}}, for: 10s}
      - {command: Lift, on: west/AllStop}
      - *clear

  - name: A blocked block signal stays at stop until its block is removed
    rules: [DEG-6]
    steps:
      - {command: SetRoute, on: Savigliano/S1-I}
      - {command: Block, on: west/P13, with: {Note: work ahead}}
      - {expect: {west/P13: {AtStop: yes, Reason: blocked}, west/P11: {AtStop: no}}, within: 1s, for: 10s}
      - {command: Unblock, on: west/P13, with: {No1: yes}}
      - *clear
