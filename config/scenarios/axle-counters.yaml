# Section L1 is read from an evaluator, and L2 from raw counts.
format: 1
plant: plants/axle-counters.yaml
scenarios:
  - name: Raw counts mean nothing until their first reset, which is sealed and declared
    rules: [EQP-4, GEN-6]
    steps:
      - expect: {a/L1: {Occupied: no}, a/L2: {Occupied: yes, Disturbed: yes}}
      - {command: Reset, on: a/L2, with: &empty {SectionEmpty: yes, Reason: walked}, refused: GEN-6}
      - &unseal-2 {command: Unseal, on: a/L2}
      - {command: Reset, on: a/L2, with: {Reason: walked}, refused: EQP-4}
      - {command: PreparatoryReset, on: a/L2, with: {Reason: walked}, refused: EQP-4}
      - &reset-2 {command: Reset, on: a/L2, with: *empty}
      - expect: {a/L2: {Occupied: no, Disturbed: no, Uses: 1}}
      - {command: Reset, on: a/L2, with: *empty, refused: EQP-4}

  - name: A train is counted in and out, across the wrap
    rules: [EQP-4]
    steps:
      - {counts: 65530, on: a/L2}
      - &second {wait: 1s}
      - *unseal-2
      - *reset-2
      - &settle {wait: 5s}
      - &train {train: T, at: Ovest/S}
      - &send {command: SetRoute, on: Ovest/S-I}
      - {expect: {a/L1: {Occupied: yes}}, within: 2min}
      - &in-2 {expect: {a/L2: {Occupied: yes, Disturbed: no}, a/L1: {Occupied: no}}, within: 2min}
      - {expect: {a/L2: {Occupied: no}, T: {Section: a/L3}}, within: 2min}

  - name: A disturbed evaluator reads occupied until its heads are sound and it is reset
    rules: [EQP-4]
    steps:
      - &unseal-1 {command: Unseal, on: a/L1}
      - &disturb-1 {fault: disturbed, on: a/L1}
      - &lost-1 {expect: {a/L1: {Occupied: yes, Disturbed: yes}}, within: 1s, for: 10s}
      - &not-reset-1 {command: Reset, on: a/L1, with: *empty, refused: EQP-4}
      - &mend-1 {mend: disturbed, on: a/L1}
      - *lost-1
      - &reset-1 {command: Reset, on: a/L1, with: *empty}
      - *not-reset-1
      - &clear-1 {expect: {a/L1: {Occupied: no, Disturbed: no}}, within: 2s, for: 5s}
      - {fault: occupied, on: a/L1}
      - *second
      - {mend: occupied, on: a/L1}
      - {expect: {a/L1: {Occupied: yes}}, for: 10s}
      - *reset-1
      - *clear-1

  - name: Raw counts that agree do not clear a section whose head was disturbed
    rules: [EQP-4]
    steps:
      - *unseal-2
      - *reset-2
      - {fault: disturbed, on: a/L2}
      - *second
      - {mend: disturbed, on: a/L2}
      - &lost-2 {expect: {a/L2: {Occupied: yes, Disturbed: yes}}, within: 3s, for: 10s}

  - name: A missed axle leaves the section occupied, and a reset takes the counts as they are
    rules: [EQP-4]
    steps:
      - *unseal-2
      - *reset-2
      - *settle
      - {fault: miscount, on: a/L2}
      - *train
      - *send
      - {expect: {T: {Section: a/L3, Moving: no}}, within: 5min}
      - expect: {a/L2: {Occupied: yes}}
      - *reset-2
      - {expect: {a/L2: {Occupied: no}}, for: 5s}

  - name: After a preparatory reset, a train must pass on sight
    rules: [EQP-4]
    steps:
      - *disturb-1
      - *second
      - *mend-1
      - *second
      - *unseal-1
      - *unseal-2
      - &prepare-1 {command: PreparatoryReset, on: a/L1, with: *empty}
      - {command: PreparatoryReset, on: a/L2, with: *empty}
      - {expect: {a/L1: &awaiting {Occupied: yes, AwaitingTrain: yes}, a/L2: *awaiting}, for: 1min}
      - *train
      - {order: caution, to: T}
      - {expect: {T: {Section: a/L1}}, within: 2min}
      - {expect: {a/L1: *awaiting}, for: 10s}
      - {expect: {a/L1: &swept {Occupied: no, AwaitingTrain: no}, a/L2: *awaiting}, within: 3min}
      - {expect: {a/L2: *swept}, within: 3min}

  - name: A lost module is not the train that a preparatory reset awaits
    rules: [EQP-4, GEN-1]
    steps:
      - *disturb-1
      - *second
      - *mend-1
      - *second
      - *unseal-1
      - *prepare-1
      - *settle
      - &lose {fault: silent, on: a/io}
      - *settle
      - {command: Reset, on: a/L1, with: *empty, refused: GEN-1}
      - &regain {mend: silent, on: a/io}
      - {expect: {a/L1: *awaiting}, for: 10s}
      - *reset-1
      - *clear-1

  - name: A module that restarts between two polls does not clear a train, even just short of the wrap
    rules: [EQP-4]
    steps:
      - {counts: 65500, on: a/L2}
      - *second
      - *unseal-2
      - *reset-2
      - *settle
      - *train
      - *send
      - *in-2
      - {restart: a/io, takes: 0s}
      - *lost-2

  - name: Counts that jump are a disturbance, though they agree
    rules: [EQP-4]
    steps:
      - *unseal-2
      - *reset-2
      - {counts: 256, on: a/L2}
      - *lost-2

  - name: More axles out than in are a disturbance
    rules: [EQP-4]
    steps:
      - {train: T, on: a/L2, direction: up, length: 50, held: yes}
      - *second
      - *unseal-2
      - *reset-2
      - {order: go, to: T}
      - {expect: {a/L2: {Occupied: yes, Disturbed: yes}}, within: 3min, for: 10s}

  - name: After a loss, raw counts are trusted only if they have not moved
    rules: [EQP-4, GEN-1]
    steps:
      - {counts: 40, on: a/L2}
      - *second
      - *unseal-2
      - *reset-2
      - *lose
      - {expect: {a/L2: {Occupied: yes}}, within: 3s, for: 5s}
      - *regain
      - {expect: {a/L1: {Occupied: no}, a/L2: {Occupied: no}}, within: 3s}
      - *lose
      - *settle
      - {counts: 44, on: a/L2}
      - *regain
      - *lost-2

  - name: Counts of zero cannot show that a lost module did not restart
    rules: [EQP-4]
    steps:
      - *unseal-2
      - *reset-2
      - {restart: a/io}
      - *lost-2
