# Ecs PLL sends one train past a failed crossing, on sight (circular of September 1991, §3.6.1).
format: 1
plant: ../line.yaml
scenarios:
  - name: Ecs PLL clears the signal for one train, and lapses as it passes
    rules: [PLA-8]
    steps:
      - {fault: jammed, on: Alba-Bra/PL1}
      - {train: R1, at: Alba/S1}
      - {order: on_sight, to: R1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: yes}}, for: 20s}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes, Reason: Fault}}
      - expect:
          Alba/EcsPLL-toBra: {Active: yes}
          Alba/S1: {AtStop: no}
          Alba-Bra/PLL: {Closed: no}
          Bra/EcsPLL-toAlba: {Active: no}
        within: 0.2s
        for: 7s
      - {expect: {R1: {Section: Alba/12}}, within: 3s}
      - {expect: {Alba/EcsPLL-toBra: {Active: no}, Alba/S1: {AtStop: yes}}, within: 0.2s}
      - {command: SetRoute, on: Bra/H1-S1}
      - {expect: {R1: {Section: Bra/I}, Alba-Bra/1: {Clear: yes}}, within: 5min}
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba/S1: {AtStop: yes, Reason: PL1}
          Alba/EcsPLL-toBra: {Active: no}
        within: 0.2s
        for: 20s

  - name: The barriers are still commanded to close under Ecs PLL
    rules: [PLA-1, PLA-8]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Unseal, on: Bra/EcsPLL-toAlba}
      - {command: EcsPLL, on: Bra/EcsPLL-toAlba, with: {OnSightOrder: yes, Reason: Fault}}
      - expect:
          Bra/S3: {AtStop: no}
          Alba-Bra/PL1: {State: Warning}
          Alba-Bra/PL2: {State: Warning}
          Alba-Bra/PL3: {State: Warning}
        within: 0.2s
        for: 6s
      - expect:
          Bra/S3: {AtStop: no}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        within: 12s
        for: 5s

  - name: Ecs PLL lapses when the route is cancelled
    rules: [PLA-8]
    steps:
      - {fault: jammed, on: Alba-Bra/PL3}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Unseal, on: Bra/EcsPLL-toAlba}
      - {command: EcsPLL, on: Bra/EcsPLL-toAlba, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Bra/S3: {AtStop: no}}, within: 0.2s}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {expect: {Bra/EcsPLL-toAlba: {Active: no}, Bra/S3: {AtStop: yes}}, within: 0.1s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/EcsPLL-toAlba: {Active: no}, Bra/S3: {AtStop: yes}}, for: 20s}

  - name: Ecs PLL lapses on cancelling even if the route stays approach-locked
    rules: [PLA-8, RTE-6]
    steps:
      - {fault: jammed, on: Alba-Bra/PL1}
      - {train: R1, at: Alba/S1, held: yes}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Alba/S1: {AtStop: no}}, within: 0.2s}
      - {command: Cancel, on: Alba/S1-toBra}
      - expect:
          Alba/EcsPLL-toBra: {Active: no}
          Alba/S1-toBra: {State: ApproachLocked}
          Alba/S1: {AtStop: yes}
        within: 0.1s
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: yes, Reason: Fault}
        refused: PLA-8

  - name: Ecs PLL needs the declaration of the on-sight order
    rules: [PLA-8]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {Reason: Barrier failed}, refused: PLA-8}
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: no, Reason: Barrier failed}
        refused: PLA-8
      - {expect: {Alba/EcsPLL-toBra: {Active: no, Uses: 0}, Alba/S1: {AtStop: yes}}, for: 2s}

  - name: Ecs PLL is sealed, needs a reason, and counts its uses
    rules: [GEN-6, PLA-8]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: yes, Reason: Fault}
        refused: GEN-6
      - {expect: {Alba/EcsPLL-toBra: {Unsealed: no, Active: no, Uses: 0}}}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes}, refused: GEN-6}
      - {expect: {Alba/EcsPLL-toBra: {Unsealed: yes, Active: no, Uses: 0}}}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes, Reason: Fault}}
      - {command: Reseal, on: Alba/EcsPLL-toBra}
      - expect:
          Alba/EcsPLL-toBra: {Unsealed: no, Active: yes, Uses: 1}
          Alba/S1: {AtStop: no}
          Bra/EcsPLL-toAlba: {Uses: 0}
        within: 0.1s
        for: 2s
      - {command: Cancel, on: Alba/S1-toBra}
      - {command: SetRoute, on: Alba/S1-toBra}
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: yes, Reason: Fault}
        refused: GEN-6

  - name: Ecs PLL cannot be given ahead of the departure
    rules: [GEN-5, PLA-8]
    steps:
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: yes, Reason: Fault}
        refused: PLA-8
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/EcsPLL-toBra: {Active: no, Uses: 0}, Alba/S1: {AtStop: yes}}, for: 10s}

  - name: Ecs PLL of one direction does nothing for the other
    rules: [PLA-8]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - command: EcsPLL
        on: Alba/EcsPLL-toBra
        with: {OnSightOrder: yes, Reason: Fault}
        refused: PLA-8
      - {expect: {Bra/EcsPLL-toAlba: {Active: no}, Bra/S3: {AtStop: yes}}, for: 10s}

  - name: Ecs PLL does not exclude an occupied line
    rules: [PLA-8]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {fault: occupied, on: Alba-Bra/L2}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Alba/EcsPLL-toBra: {Active: yes}, Alba/S1: {AtStop: yes}}, for: 5s}
      - {mend: occupied, on: Alba-Bra/L2}
      - {wait: 3s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 3s}

  - name: Ecs PLL does not exclude the detection of the points
    rules: [PLA-8]
    steps:
      - {command: SetRoute, on: Alba/S2-toBra}
      - {command: Unseal, on: Alba/EcsPLL-toBra}
      - {command: EcsPLL, on: Alba/EcsPLL-toBra, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Alba/S2: {AtStop: yes}}, for: 3.5s}
      - {expect: {Alba/S2: {AtStop: no}, Alba/S1: {AtStop: yes}}, within: 1s}
      - {fault: no_detection, on: Alba/02}
      - {expect: {Alba/S2: {AtStop: yes}}, within: 0.05s, for: 2s}

  - name: Ecs PLL covers dark lights and lost detection anywhere in the group
    rules: [PLA-5, PLA-7, PLA-8]
    steps:
      - {fault: lights_out, on: Alba-Bra/PL2}
      - {command: SetRoute, on: Bra/S4-toAlba}
      - {expect: {Bra/S4: {AtStop: yes}}, for: 20s}
      - {command: Unseal, on: Bra/EcsPLL-toAlba}
      - {command: EcsPLL, on: Bra/EcsPLL-toAlba, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Bra/S4: {AtStop: no}}, within: 0.2s}
      - {fault: no_detection, on: Alba-Bra/PL1}
      - expect:
          Bra/S4: {AtStop: no}
          Alba-Bra/PL1: {ClosingFailed: yes}
          Alba-Bra/PL2: {RoadLightsOut: yes}
        within: 0.2s
        for: 3s
