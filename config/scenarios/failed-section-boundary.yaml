# A failed section on a line to the plant's boundary, where no station announces inward trains.
format: 1
plant: plants/line-to-boundary.yaml
scenarios:
  - name: A train from the boundary is announced as it enters the line
    rules: [DEG-4, PLA-1]
    steps:
      - &fail {fault: occupied, on: a/L3}
      - &unseal {command: Unseal, on: Est/Block-I}
      - {command: DeclareFailed, on: Est/Block-I, with: &empty {NoTrainOnTrack: yes, Reason: it has failed}}
      - {expect: {a/PL: {Open: yes}}, within: 30s}
      - {train: R1, enters: a/1}
      - {expect: {a/PL: {Announced: yes}}, within: 2s}
      - {expect: {R1: {Section: a/L4, Moving: no, CrossedOpen: no}}, within: 5min}

  - name: The section that shows such a train cannot be declared failed
    rules: [DEG-4]
    steps:
      - {fault: occupied, on: a/L1}
      - *unseal
      - {command: DeclareFailed, on: Est/Block-I, with: *empty, refused: DEG-4, because_of: a/L1}

  - name: Its one station reverses it on the other's written word, and a train that leaves is no new one
    rules: [DEG-5, DEG-4]
    steps:
      - *fail
      - *unseal
      - {command: DeclareFailed, on: Est/Block-I, with: *empty}
      - {command: LockRoute, on: Est/S-I, refused: DEG-5}
      - {command: ReverseBlock, on: Est/Block-I, with: {LineClear: yes, Reason: R1}, refused: DEG-5}
      - {command: ReverseBlock, on: Est/Block-I, with: {LineClear: yes, Reason: R1, Authorisation: M40 no. 7}}
      - {train: R1, at: Est/S}
      - {command: LockRoute, on: Est/S-I}
      - {expect: {a/PL: {Closed: yes}}, within: 30s}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Present: no}}, within: 6min}
      - {expect: {a/PL: {Open: yes}}, for: 10s}
