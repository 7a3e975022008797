# T1 PLL, the artificial release of crossings (circular of September 1991, §3.4b).
format: 1
plant: ../line.yaml
scenarios:
  - name: T1 PLL reopens a crossing whose dead detector missed the train
    rules: [PLA-3, PLA-9]
    steps:
      - {fault: detector_dead, on: Alba-Bra/PL2}
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/H1-S1}
      - {expect: {R1: {Section: Bra/I}, Alba-Bra/1: {Clear: yes}}, within: 3min}
      - expect:
          Alba-Bra/PL1: {State: Open}
          Alba-Bra/PL2: {State: Closed, Announced: yes}
          Alba-Bra/PL3: {State: Open}
        for: 5s
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {expect: {Alba-Bra/PL2: {State: Closed, ProlongedClosure: yes}}, within: 5min}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Alba-Bra/PL2: {State: Closed, Announced: no}}, within: 0.1s, for: 1.7s}
      - {expect: {Alba-Bra/PL2: {State: Opening}}, within: 0.5s}
      - expect:
          Alba-Bra/PL2: {State: Open, ProlongedClosure: no}
          Alba/T1PLL-toBra: {Uses: 1}
        within: 11s
        for: 3s

  - name: One T1 PLL releases the whole group after a train from Bra has set back
    rules: [PLA-3, PLA-9]
    steps:
      - {train: R2, at: Bra/S3, speed: 36}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R2: {Section: Alba-Bra/L3}, Bra/S3-toAlba: {State: Free}}, within: 65s}
      - {order: stop, to: R2}
      - {expect: {R2: {Moving: no}}, within: 11s}
      - {order: reverse, to: R2}
      - {command: SetRoute, on: Bra/H1-S1}
      - {order: go, to: R2}
      - {expect: {R2: {Section: Bra/I}, Alba-Bra/1: {Clear: yes}}, within: 1min}
      - expect:
          Alba-Bra/PL1: {State: Closed, ProlongedClosure: yes}
          Alba-Bra/PL2: {State: Closed, ProlongedClosure: yes}
          Alba-Bra/PL3: {State: Closed, ProlongedClosure: yes}
        within: 5min
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: TlPLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Train set back}}
      - expect:
          Alba-Bra/PL1: {State: Open, Announced: no}
          Alba-Bra/PL2: {State: Open, Announced: no}
          Alba-Bra/PL3: {State: Open, Announced: no}
        within: 13s

  - name: T1 PLL is refused with no alarm, and under alarms other than its own two
    rules: [PLA-9]
    steps:
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {fault: no_supply, on: Alba-Bra/PL1}
      - {fault: jammed, on: Alba-Bra/PL2}
      - {fault: detector_occupied, on: Alba-Bra/PL2}
      - expect:
          Alba-Bra/PL1: {SupplyFailure: yes}
          Alba-Bra/PL2: {ClosingFailed: yes, DetectorFailed: yes}
        within: 28s
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {expect: {Alba/T1PLL-toBra: {Uses: 0}, Alba-Bra/PL2: {RoadLights: yes}}, for: 3s}

  - name: T1 PLL is accepted once the opening alarm is up, with its declaration
    rules: [PLA-9]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: jammed, on: Alba-Bra/PL3}
      - {command: Cancel, on: Alba/S1-toBra}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {expect: {Alba-Bra/PL3: {OpeningFailed: yes}}, within: 23s}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {Reason: Barriers stay down}, refused: PLA-9}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: no, Reason: Barriers stay down}
        refused: PLA-9
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Alba/T1PLL-toBra: {Uses: 1}}}

  - name: T1 PLL is sealed, needs a reason, and counts its uses
    rules: [GEN-6, PLA-9]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: jammed, on: Alba-Bra/PL1}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {OpeningFailed: yes}}, within: 23s}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: GEN-6
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes}, refused: GEN-6}
      - {expect: {Alba/T1PLL-toBra: {Unsealed: yes, Uses: 0}}}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {command: Reseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: GEN-6
      - {expect: {Alba/T1PLL-toBra: {Unsealed: no, Uses: 1}}}

  - name: T1 PLL is refused while the block shows a train, whatever is declared
    rules: [GEN-5, PLA-9]
    steps:
      - {train: R1, at: Alba/S1, speed: 36}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S1-toBra: {State: Free}}, within: 65s}
      - {order: stop, to: R1}
      - {expect: {Alba-Bra/PL1: {ProlongedClosure: yes}}, within: 5min}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {order: withdraw, to: R1}
      - expect:
          Alba-Bra/PL1: {State: Closed, Announced: yes}
          Alba-Bra/PL2: {State: Closed, Announced: yes}
          Alba-Bra/PL3: {State: Closed, Announced: yes}
        for: 10s
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - expect:
          Alba-Bra/PL1: {State: Open}
          Alba-Bra/PL2: {State: Open}
          Alba-Bra/PL3: {State: Open}
        within: 13s

  - name: T1 PLL is refused while a departure is set from either station
    rules: [PLA-9]
    steps:
      - {train: R2, at: Bra/S3, held: yes}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {ProlongedClosure: yes}}, within: 301s}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - expect:
          Alba/S1: {AtStop: no}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 3s
      - {command: Cancel, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}, Alba-Bra/PL1: {ProlongedClosure: yes}}, within: 1s}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {command: Cancel, on: Bra/S3-toAlba}
      - {expect: {Bra/S3-toAlba: {State: ApproachLocked}}}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - expect:
          Alba/T1PLL-toBra: {Uses: 0}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 3s

  - name: A detector masked by T1 PLL stays in alarm, and counts again at the next closure
    rules: [PLA-9]
    steps:
      - {fault: detector_occupied, on: Alba-Bra/PL1}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {wait: 299s}
      - command: T1PLL
        on: Alba/T1PLL-toBra
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {expect: {Alba-Bra/PL1: {State: Closed, ProlongedClosure: yes}}, within: 2s}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Alba-Bra/PL1: {State: Open, DetectorFailed: yes}}, within: 13s, for: 15s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 18s}
      - {command: Cancel, on: Bra/S3-toAlba}
      - expect:
          Alba-Bra/PL1: {State: Closed, DetectorFailed: yes}
          Alba-Bra/PL2: {State: Open}
        within: 13s
        for: 15s

  - name: A detector masked by T1 PLL counts again once it has recovered
    rules: [PLA-9]
    steps:
      - {fault: detector_occupied, on: Alba-Bra/PL3}
      - {expect: {Alba-Bra/PL3: {ProlongedClosure: yes}}, within: 301s}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Alba-Bra/PL3: {State: Open, DetectorFailed: yes}}, within: 13s}
      - {mend: detector_occupied, on: Alba-Bra/PL3}
      - {expect: {Alba-Bra/PL3: {State: Open, DetectorFailed: no}}, within: 3s, for: 3s}
      - {fault: detector_occupied, on: Alba-Bra/PL3}
      - {expect: {Alba-Bra/PL3: {State: Warning}}, within: 0.1s}
      - {expect: {Alba-Bra/PL3: {State: Closed}}, within: 18s}

  - name: T1 PLL does not mask a detector that was sound when it was used
    rules: [PLA-9]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: jammed, on: Alba-Bra/PL1}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {OpeningFailed: yes}}, within: 23s}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {fault: detector_occupied, on: Alba-Bra/PL2}
      - {expect: {Alba-Bra/PL2: {State: Warning}}, within: 0.1s}
      - {expect: {Alba-Bra/PL2: {State: Closed}}, within: 18s}

  - name: A closure commanded by the line itself also ends a detector's mask
    rules: [PLA-9]
    steps:
      - {fault: detector_occupied, on: Alba-Bra/PL1}
      - {expect: {Alba-Bra/PL1: {ProlongedClosure: yes}}, within: 6min}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: {NoTrainOnTrack: yes, Reason: stuck}}
      - {expect: {Alba-Bra/PL1: {State: Open}}, within: 15s}
      - {fault: occupied, on: Alba-Bra/L3}
      - {mend: occupied, on: Alba-Bra/L3}
      - {expect: {Alba-Bra/PL1: {State: Closed}, Alba-Bra/PL2: {State: Open}}, within: 20s, for: 30s}
