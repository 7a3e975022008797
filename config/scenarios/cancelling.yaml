# Cancelling a route, and the sealed artificial release, which takes 120 s.
format: 1
plant: ../line.yaml
scenarios:
  - name: With the approach clear, cancelling frees the route and its overlap at once
    rules: [RTE-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}, for: 1s}
      - {command: Cancel, on: Alba/H1-S1}
      - expect:
          Alba/H1: {AtStop: yes}
          Alba/H1-S1: {State: Free, Locked: no}
          Alba/11: {Locked: no}
          Alba/I: {Locked: no}
          Alba/12: {InOverlap: no}
          Alba/01: {Locked: no}
          Alba/02: {Locked: no}

  - name: A route whose signal never cleared is cancelled at once, even with a train waiting
    rules: [RTE-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S2}
      - {expect: {Alba/H1: {AtStop: no}}, within: 5s}
      - {command: Cancel, on: Alba/H1-S2}
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: Cancel, on: Alba/H1-S1}
      - {wait: 5s}
      - {train: R1, at: Alba/H1}
      - {command: SetRoute, on: Alba/H1-S2}
      - {expect: {Alba/H1: {AtStop: yes}}, for: 2s}
      - {command: Cancel, on: Alba/H1-S2}
      - {expect: {Alba/H1-S2: {State: Free}, Alba/H1: {AtStop: yes}}, for: 5s}

  - name: With a train approaching, a cancelled route stays locked however long it waits
    rules: [RTE-6]
    steps:
      - {train: R1, at: Bra/H2, before: 300, held: yes}
      - {command: SetRoute, on: Bra/H2-S3}
      - {command: Cancel, on: Bra/H2-S3}
      - {command: Cancel, on: Bra/H2-S3, refused: RTE-6}
      - expect:
          Bra/H2: {AtStop: yes}
          Bra/H2-S3: {State: ApproachLocked}
          Bra/02: {Locked: yes}
          Bra/11: {InOverlap: yes}
        for: 125s
      - {command: SetRoute, on: Bra/H2-S4, refused: RTE-1}
      - {command: ThrowReverse, on: Bra/02, refused: RTE-2}

  - name: Putting the signal to stop first does not avoid approach locking
    rules: [RTE-6]
    steps:
      - {train: R1, at: Bra/S1, held: yes}
      - {command: SetRoute, on: Bra/S1-east}
      - {command: Stop, on: Bra/S1}
      - {wait: 5s}
      - {command: Cancel, on: Bra/S1-east}
      - {expect: {Bra/S1-east: {State: ApproachLocked}, Bra/02: {Locked: yes}}, for: 3s}

  - name: The approach covers the sections within 1200 m of the signal, and no others
    rules: [RTE-6]
    steps:
      - {fault: occupied, on: Alba-Bra/L1}
      - {command: SetRoute, on: Alba/H2-S3}
      - {command: SetRoute, on: Bra/H1-S1}
      - {command: Cancel, on: Alba/H2-S3}
      - {command: Cancel, on: Bra/H1-S1}
      - {expect: {Alba/H2-S3: {State: ApproachLocked}, Bra/H1-S1: {State: Free}}}
      - {fault: occupied, on: Alba-Bra/L2}
      - {command: SetRoute, on: Bra/H1-S1}
      - {command: Cancel, on: Bra/H1-S1}
      - {expect: {Bra/H1-S1: {State: ApproachLocked}}}

  - name: A departure cancelled ahead of a through train that is still outside the station stays locked
    rules: [RTE-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 20s}
      - {train: R1, enters: Alba/west}
      - {wait: 15s}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba/10}, Alba/S1: {AtStop: yes}, Alba/S1-toBra: {State: ApproachLocked}}}

  - name: Cancelling during a moment of lost shunt on the approach does not free the route
    rules: [RTE-5, RTE-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {train: R1, enters: Alba/west}
      - {wait: 10s}
      - {fault: no_shunt, on: Alba/10}
      - {wait: 0.5s}
      - {command: Cancel, on: Alba/H1-S1}
      - {expect: {Alba/H1-S1: {State: ApproachLocked}, Alba/01: {Locked: yes}}, for: 3s}

  - name: A route cancelled ahead of a moving train keeps its points locked through flickering occupancy
    rules: [RTE-5, RTE-6]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {train: R1, enters: Alba/west}
      - {wait: 14s}
      - {command: Cancel, on: Alba/H1-S1}
      - {fault: no_shunt, on: Alba/10}
      - {expect: {Alba/H1-S1: {State: ApproachLocked}, Alba/01: {Locked: yes}}, for: 3s}
      - {mend: no_shunt, on: Alba/10}
      - {fault: occupied, on: Alba/11}
      - {mend: occupied, on: Alba/11}
      - {fault: occupied, on: Alba/I}
      - {mend: occupied, on: Alba/I}
      - {expect: {Alba/01: {Locked: yes}, Alba/02: {Locked: yes}, Alba/H1: {AtStop: yes}}, for: 3s}
      - {command: ThrowReverse, on: Alba/01, refused: RTE-2}
      - {expect: {R1: {Section: Alba/11}}, within: 10s}
      - {expect: {Alba/01: {Locked: yes, Position: Normal}}, for: 10s}

  - name: A route that a train has entered cannot be cancelled, even if the train is no longer seen
    rules: [RTE-6]
    steps:
      - {command: SetRoute, on: Bra/H2-S3}
      - {fault: occupied, on: Bra/12}
      - {command: Cancel, on: Bra/H2-S3, refused: RTE-6}
      - {mend: occupied, on: Bra/12}
      - {wait: 5s}
      - {command: Cancel, on: Bra/H2-S3, refused: RTE-6}
      - {expect: {Bra/H2-S3: {State: Entered}, Bra/02: {Locked: yes}}}

  - name: A route whose train was seen only in its second section stays locked when cancelled
    rules: [RTE-5, RTE-6]
    steps:
      - {fault: no_shunt, on: Alba/11}
      - {train: R1, at: Alba/H1}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {R1: {Section: Alba/I}}, within: 30s}
      - {command: Cancel, on: Alba/H1-S1}
      - {expect: {Alba/01: {Locked: yes}, Alba/02: {Locked: yes}}, for: 3s}

  - name: The artificial release frees an approach-locked route after 120 s
    rules: [RTE-6, GEN-4, GEN-6]
    steps:
      - {train: R1, at: Alba/H1, held: yes}
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: Cancel, on: Alba/H1-S1}
      - {wait: 10s}
      - {command: Unseal, on: Alba/Release}
      - {command: Release, on: Alba/H1-S1, with: {Reason: The train is held at the signal}}
      - {command: Reseal, on: Alba/Release}
      - expect: {Alba/H1-S1: {State: Releasing}, Alba/01: {Locked: yes}, Alba/12: {InOverlap: yes}}
        for: 119.9s
      - {expect: {Alba/H1-S1: {State: Free}, Alba/01: {Locked: no}, Alba/12: {InOverlap: no}}, within: 0.2s}
      - {command: SetRoute, on: Alba/H1-S2}
      - {expect: {Alba/H1: {AtStop: no}}, within: 5s}

  - name: The artificial release puts a clear signal to stop, and nothing cuts its time short
    rules: [RTE-6]
    steps:
      - {train: R1, at: Bra/S1, held: yes}
      - {command: SetRoute, on: Bra/S1-east}
      - {command: Unseal, on: Bra/Release}
      - {command: Release, on: Bra/S1-east, with: {Reason: The departure is put off}}
      - {expect: {Bra/S1: {AtStop: yes}, Bra/S1-east: {State: Releasing}}}
      - {command: SetRoute, on: Bra/S1-east, refused: RTE-6}
      - {command: SetRoute, on: Bra/S2-east, refused: RTE-1}
      - {command: Cancel, on: Bra/S1-east, refused: RTE-6}
      - {order: withdraw, to: R1}
      - {expect: {Bra/S1: {AtStop: yes}, Bra/02: {Locked: yes}}, for: 10s}

  - name: A train that enters during an artificial release keeps the route locked
    rules: [RTE-6]
    steps:
      - {train: R1, at: Alba/H1, held: yes}
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: Unseal, on: Alba/Release}
      - {command: Release, on: Alba/H1-S1, with: {Reason: The train is held at the signal}}
      - {wait: 105s}
      - {order: pass_signal, to: R1}
      - {order: go, to: R1}
      - {expect: {Alba/11: {Occupied: yes}}, within: 12s}
      - {expect: {Alba/01: {Locked: yes}, Alba/I: {Locked: yes}, Alba/02: {Locked: yes}}, for: 15s}
      - {expect: {Alba/H1-S1: {State: Free}, R1: {Section: Alba/I}}, within: 90s}

  - name: The artificial release frees a section left locked by a failed track circuit
    rules: [RTE-6]
    steps:
      - {command: SetRoute, on: Bra/S1-east}
      - {fault: occupied, on: Bra/12}
      - {wait: 1s}
      - {command: Unseal, on: Bra/Release}
      - {command: Release, on: Bra/S1-east, with: {Reason: Track circuit 12 has failed}}
      - {expect: {Bra/12: {Locked: yes}, Bra/13: {Locked: yes}}, for: 119.95s}
      - {expect: {Bra/S1-east: {State: Free}, Bra/12: {Locked: no}, Bra/13: {Locked: no}}, within: 0.2s}
      - {command: ThrowReverse, on: Bra/02, refused: RTE-2, because_of: Bra/12}

  - name: The release key works only unsealed and with a reason, and counts each use
    rules: [GEN-5, GEN-6]
    steps:
      - {command: SetRoute, on: Alba/S3-west}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: Unseal, on: Bra/Release}
      - {command: Release, on: Alba/S3-west, with: {Reason: Test}, refused: GEN-6, because_of: Alba/Release}
      - {expect: {Alba/Release: {Unsealed: no, Uses: 0}}}
      - {command: Unseal, on: Alba/Release}
      - {command: Release, on: Alba/S3-west, refused: GEN-6}
      - {command: Release, on: Alba/S3-west, with: {Reason: " "}, refused: GEN-6}
      - {command: Release, on: Alba/H1-S1, with: {Reason: Test}, refused: RTE-6}
      - {expect: {Alba/Release: {Unsealed: yes, Uses: 0}, Alba/S3: {AtStop: no}}, for: 2s}
      - {command: Release, on: Alba/S3-west, with: {Reason: Test}}
      - {expect: {Alba/Release: {Unsealed: yes, Uses: 1}, Bra/Release: {Uses: 0}}, for: 2s}
      - {command: Reseal, on: Alba/Release}
      - {command: Release, on: Alba/S1-toBra, with: {Reason: Test}, refused: GEN-6}
      - {expect: {Alba/Release: {Unsealed: no, Uses: 1}, Alba/S1-toBra: {State: Set}}}
      - {command: Unseal, on: Alba/Release}
      - {command: Release, on: Alba/S1-toBra, with: {Reason: Test}}
      - {expect: {Alba/Release: {Uses: 2}}}
