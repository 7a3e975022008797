# Routes that are locked at stop, for a train that goes on a written order.
format: 1
plant: ../line.yaml
scenarios:
  - name: A departure over a failed line section has its points, its crossings and the line
    rules: [DEG-2]
    steps:
      - {train: R1, at: Alba/S2}
      - {fault: occupied, on: Alba-Bra/L2}
      - {command: SetRoute, on: Alba/S2-toBra, refused: BLK-1}
      - {command: LockRoute, on: Alba/S2-toBra}
      - {expect: {Alba/S2: {UnprovedTrack: yes, UnprovedPoints: yes, UnprovedCrossings: yes}}}
      - expect:
          Alba/S2: {AtStop: yes, UnprovedTrack: yes, UnprovedPoints: no, UnprovedCrossings: no, UnprovedBlock: no}
          Alba/S2-toBra: {State: Set, LockedAtStop: yes}
          Alba/02: {Position: Reverse, Locked: yes}
          Alba-Bra/PL1: {Closed: yes}
        within: 30s
      - {command: ThrowNormal, on: Alba/02, refused: RTE-2}
      - {command: SetRoute, on: Bra/S3-toAlba, refused: BLK-1}
      - {command: LockRoute, on: Bra/S3-toAlba, refused: BLK-1}
      - {command: LockRoute, on: Alba/H2-S3, refused: RTE-1}
      - &order {order: pass_signal, to: R1}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S2-toBra: {State: Free, LockedAtStop: no}}, within: 1min}
      - {expect: {R1: {Section: Alba-Bra/L3, CrossedOpen: no}}, within: 2min}
      - {command: LockRoute, on: Bra/S3-toAlba, refused: DEG-5}

  - name: The signal stays at stop with every condition met, until SetRoute
    rules: [DEG-2, RTE-4]
    steps:
      - &lock {command: LockRoute, on: Alba/H1-S1}
      - expect:
          Alba/H1: {AtStop: yes, Reason: written order, UnprovedTrack: no, UnprovedSignals: no, UnprovedOther: no}
        for: 10s
      - &set {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}, Alba/H1-S1: {LockedAtStop: no}}, within: 1s}
      - *lock
      - {expect: {Alba/H1: {AtStop: yes}}, for: 5s}

  - name: Given together, SetRoute is taken and LockRoute refused
    rules: [DEG-2, GEN-5]
    steps:
      - together: [*set, {command: LockRoute, on: Alba/H1-S1, refused: DEG-2}]

  - name: Past a dark signal the route releases behind the train
    rules: [DEG-2, RTE-5]
    steps:
      - {fault: lights_out, on: Alba/H1}
      - &train {train: R1, at: Alba/H1}
      - *lock
      - {expect: {Alba/H1: {UnprovedSignals: yes, UnprovedTrack: no}}, within: 10s}
      - *order
      - {expect: {R1: {Section: Alba/I}, Alba/01: {Locked: no}, Alba/H1: {UnprovedSignals: no}}, within: 1min}
      - {expect: {Alba/H1-S1: {State: Free}}, within: 1min}

  - name: The sealed key frees it behind a train that a failed section hid, and not before
    rules: [DEG-2, GEN-6]
    steps:
      - &failed {fault: occupied, on: Alba/11}
      - *train
      - *lock
      - &unseal {command: Unseal, on: Alba/Release}
      - &too-soon {command: ReleasePassed, on: Alba/H1-S1, with: &passed {TrainHasPassed: yes, Reason: 11 has failed}, refused: DEG-2}
      - *order
      - {expect: {R1: {Section: Alba/I, Moving: no}}, within: 2min}
      - {expect: {Alba/H1-S1: {State: Entered}, Alba/01: {Locked: yes}}, for: 1min}
      - {command: ReleasePassed, on: Alba/H1-S1, with: {Reason: 11 has failed}, refused: DEG-2}
      - {command: ReleasePassed, on: Alba/H1-S1, with: {TrainHasPassed: yes}, refused: GEN-6}
      - {command: Reseal, on: Alba/Release}
      - {command: ReleasePassed, on: Alba/H1-S1, with: *passed, refused: GEN-6}
      - *unseal
      - together:
          - {command: ReleasePassed, on: Alba/H1-S1, with: *passed}
          - {command: LockRoute, on: Alba/H1-S1, refused: RTE-6}
      - {expect: {Alba/H1-S1: {State: Free, LockedAtStop: no}, Alba/01: {Locked: no}, Alba/Release: {Uses: 1}}}
      - {train: R2, at: Alba/H1, held: yes}
      - *lock
      - *too-soon

  - name: The key is used once in a scan
    rules: [DEG-2, GEN-6]
    steps:
      - *lock
      - *failed
      - {fault: occupied, on: Alba/I}
      - *unseal
      - together:
          - {command: Release, on: Alba/H1-S1, with: {Reason: 11 has failed}}
          - {command: ReleasePassed, on: Alba/H1-S1, with: *passed, refused: RTE-6}

  - name: What an earlier fault showed does not count for the train that is then given its order
    rules: [DEG-2]
    steps:
      - *lock
      - *failed
      - {fault: occupied, on: Alba/I}
      - {mend: occupied, on: Alba/I}
      - *lock
      - *unseal
      - *too-soon
      - {mend: occupied, on: Alba/11}
      - {fault: occupied, on: Alba/I}
      - *too-soon

  - name: The key is refused while the train is short of the last section
    rules: [DEG-2]
    steps:
      - {fault: lights_out, on: Alba/H1}
      - *train
      - *lock
      - *unseal
      - *order
      - {expect: {R1: {Section: Alba/11}}, within: 1min}
      - *too-soon

  - name: A receiving track that has failed is no train that has arrived
    rules: [DEG-2, ACE-1]
    steps:
      - {fault: occupied, on: Alba/I}
      - *train
      - *lock
      - *unseal
      - *too-soon
      - *order
      - {expect: {R1: {Section: Alba/I, Moving: no}}, within: 2min}
      - {command: ReleasePassed, on: Alba/H1-S1, with: *passed}

  - name: A section that fails under a clear signal is no train, once the route is locked at stop
    rules: [DEG-2]
    steps:
      - {train: R1, at: Alba/H1, held: yes}
      - *set
      - *failed
      - {expect: {Alba/H1-S1: {State: Entered}}, within: 1s}
      - *lock
      - {expect: {Alba/H1-S1: {State: Set}, Alba/H1: {UnprovedTrack: yes}}}

  - name: With the route's only section failed, the key waits for the train to leave its berth
    rules: [DEG-2]
    steps:
      - {fault: occupied, on: Alba/12}
      - {train: R1, at: Alba/S1}
      - {command: LockRoute, on: Alba/S1-toBra}
      - *unseal
      - {command: ReleasePassed, on: Alba/S1-toBra, with: *passed, refused: DEG-2}
      - {expect: {Alba/S1: {UnprovedCrossings: no}}, within: 30s}
      - *order
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/I: {Occupied: no}}, within: 1min}
      - {wait: 8s}
      - {command: ReleasePassed, on: Alba/S1-toBra, with: *passed}
      - {expect: {R1: {Section: Alba-Bra/L3, CrossedOpen: no}}, within: 2min}
      - {expect: {Alba-Bra/PL1: {Open: yes}}, within: 2min}

  - name: The key does not free a route that was set for its signal
    rules: [DEG-2, RTE-6]
    steps:
      - *failed
      - {fault: occupied, on: Alba/I}
      - *set
      - *unseal
      - *too-soon

  - name: Cancel does not free it before a train that may hold the order
    rules: [DEG-2, RTE-6]
    steps:
      - *lock
      - &cancel {command: Cancel, on: Alba/H1-S1}
      - {expect: {Alba/H1-S1: {State: Free}}}
      - *train
      - *lock
      - *cancel
      - {expect: {Alba/H1-S1: {State: ApproachLocked}, Alba/01: {Locked: yes}}, for: 5s}

  - name: It throws no points in a section that reads occupied, nor any whose module is lost
    rules: [DEG-2, RTE-2, GEN-1]
    steps:
      - *failed
      - {command: LockRoute, on: Alba/H1-S2, refused: RTE-2}
      - {fault: silent, on: Alba/cabin}
      - {wait: 2s}
      - {command: LockRoute, on: Alba/H1-S1, refused: GEN-1}

  - name: Points with no detection are locked, and shown as not proved
    rules: [DEG-2]
    steps:
      - {fault: no_detection, on: Alba/01}
      - *lock
      - {expect: {Alba/H1: {UnprovedPoints: yes}, Alba/01: {Locked: yes}}, for: 15s}

  - name: A departure locked at stop does not excuse its dark signal to the arrival
    rules: [DEG-2, ACE-6]
    steps:
      - {fault: lights_out, on: Alba/S1}
      - {wait: 10s}
      - {command: LockRoute, on: Alba/S1-toBra}
      - *set
      - {expect: {Alba/H1: {AtStop: yes, Reason: S1}}, for: 5s}
