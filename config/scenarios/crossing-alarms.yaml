# Crossing alarms and failed equipment (circular of September 1991, §3.4, §3.5 and §3.6.4).
format: 1
plant: ../line.yaml
scenarios:
  - name: A sound crossing closes and reopens with no alarm
    rules: [PLA-6]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: &quiet
            ClosingFailed: no
            OpeningFailed: no
            ProlongedClosure: no
            RoadLightsOut: no
            SupplyFailure: no
            SupplyOrLights: no
            ContradictoryDetection: no
            DetectorFailed: no
        for: 30s
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: *quiet}, for: 25s}

  - name: A road closed for 5 minutes raises the prolonged-closure alarm
    rules: [PLA-6]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {ProlongedClosure: no}
          Alba-Bra/PL2: {ProlongedClosure: no}
          Alba-Bra/PL3: {ProlongedClosure: no}
        for: 299.5s
      - expect:
          Alba-Bra/PL1: {ProlongedClosure: yes, State: Closed}
          Alba-Bra/PL2: {ProlongedClosure: yes, State: Closed}
          Alba-Bra/PL3: {ProlongedClosure: yes, State: Closed}
          Alba/S1: {AtStop: no}
        within: 1s
      - {command: Cancel, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {ProlongedClosure: no, State: Open}
          Alba-Bra/PL2: {ProlongedClosure: no, State: Open}
          Alba-Bra/PL3: {ProlongedClosure: no, State: Open}
        within: 13s

  - name: Barriers that are not down in 20 s raise that crossing's closing alarm
    rules: [PLA-2, PLA-6]
    steps:
      - {fault: jammed, on: Alba-Bra/PL1}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Alba-Bra/PL1: {State: Closing}}, within: 8s}
      - {expect: {Alba-Bra/PL1: {ClosingFailed: no}}, for: 19.8s}
      - expect:
          Alba-Bra/PL1: {ClosingFailed: yes, RoadLights: yes}
          Alba-Bra/PL2: {ClosingFailed: no}
          Bra/S3: {AtStop: yes}
        within: 0.5s
        for: 3s
      - {mend: jammed, on: Alba-Bra/PL1}
      - expect:
          Alba-Bra/PL1: {ClosingFailed: no, Closed: yes}
          Bra/S3: {AtStop: no}
        within: 11s

  - name: Losing the closed detection raises the closing alarm at once
    rules: [PLA-2, PLA-6]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: no_detection, on: Alba-Bra/PL3}
      - expect:
          Alba-Bra/PL3: {ClosingFailed: yes, RoadLights: yes}
          Alba-Bra/PL2: {ClosingFailed: no}
          Alba/S1: {AtStop: yes}
        within: 0.1s
        for: 3s

  - name: Barriers that are not up in 20 s raise the opening alarm and keep the lights on
    rules: [PLA-6]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: jammed, on: Alba-Bra/PL2}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL2: {State: Opening}}, within: 3s}
      - {expect: {Alba-Bra/PL2: {OpeningFailed: no}}, for: 19.8s}
      - expect:
          Alba-Bra/PL2: {OpeningFailed: yes, RoadLights: yes}
          Alba-Bra/PL1: {OpeningFailed: no, State: Open}
        within: 0.5s
        for: 3s
      - {mend: jammed, on: Alba-Bra/PL2}
      - {expect: {Alba-Bra/PL2: {OpeningFailed: no, State: Open, RoadLights: no}}, within: 11s}

  - name: A supply failure is shown alone and cumulated, and does not hold the signal
    rules: [PLA-6]
    steps:
      - {fault: no_supply, on: Alba-Bra/PL3}
      - expect:
          Alba-Bra/PL3: {SupplyFailure: yes, SupplyOrLights: yes, RoadLightsOut: no}
          Alba-Bra/PL2: {SupplyFailure: no, SupplyOrLights: no}
        within: 0.1s
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {mend: no_supply, on: Alba-Bra/PL3}
      - {expect: {Alba-Bra/PL3: {SupplyFailure: no, SupplyOrLights: no}}, within: 0.1s}

  - name: Dark road lights raise an alarm after 2 s, and do not hold the signal
    rules: [PLA-6, PLA-7]
    steps:
      - {fault: lights_out, on: Alba-Bra/PL1}
      - {expect: {Alba-Bra/PL1: {RoadLightsOut: no}}, for: 3s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {RoadLightsOut: no, SupplyOrLights: no}}, for: 1.8s}
      - expect:
          Alba-Bra/PL1: {RoadLightsOut: yes, SupplyOrLights: yes, SupplyFailure: no}
          Alba-Bra/PL2: {RoadLightsOut: no}
        within: 0.5s
      - expect:
          Alba/S1: {AtStop: no}
          Alba-Bra/PLL: {Closed: yes}
          Alba-Bra/PL1: {RoadLightsOut: yes}
        within: 16s
        for: 3s
      - {mend: lights_out, on: Alba-Bra/PL1}
      - {expect: {Alba-Bra/PL1: {RoadLightsOut: no, SupplyOrLights: no}}, within: 0.2s}

  - name: Dark road lights hold the signal at a crossing flagged for it
    rules: [PLA-7]
    steps:
      - {fault: lights_out, on: Alba-Bra/PL2}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - expect:
          Alba-Bra/PL1: {Closed: yes}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
        within: 18s
      - expect:
          Bra/S3: {AtStop: yes, Reason: PL2}
          Alba-Bra/PLL: {Closed: no}
          Alba-Bra/PL2: {RoadLightsOut: yes}
        within: 0.2s
        for: 5s
      - {mend: lights_out, on: Alba-Bra/PL2}
      - {expect: {Bra/S3: {AtStop: no}, Alba-Bra/PLL: {Closed: yes}}, within: 0.2s}

  - name: Lights that fail after the signal cleared put it to stop only at a flagged crossing
    rules: [PLA-7]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: lights_out, on: Alba-Bra/PL3}
      - {expect: {Alba/S1: {AtStop: no}}, for: 5s}
      - {fault: lights_out, on: Alba-Bra/PL2}
      - {expect: {Alba/S1: {AtStop: yes}, Alba-Bra/PLL: {Closed: no}}, within: 2.2s}

  - name: Barriers detected both open and closed count as neither
    rules: [GEN-1, PLA-2]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: contradictory, on: Alba-Bra/PL1}
      - expect:
          Alba-Bra/PL1: {Open: no, Closed: no}
          Alba/S1: {AtStop: yes}
          Alba-Bra/PLL: {Closed: no}
        within: 0.05s
      - expect:
          Alba-Bra/PL1: {ContradictoryDetection: yes}
          Alba-Bra/PL2: {ContradictoryDetection: no}
        within: 0.2s
        for: 3s
      - {mend: contradictory, on: Alba-Bra/PL1}
      - {expect: {Alba-Bra/PL1: {ContradictoryDetection: no, Closed: yes}}, within: 0.2s}

  - name: A detector occupied with no train closes the road, and is in alarm after 10 s
    rules: [GEN-1, PLA-1, PLA-9]
    steps:
      - {fault: detector_occupied, on: Alba-Bra/PL2}
      - {expect: {Alba-Bra/PL2: {RoadLights: yes, DetectorFailed: no}}, within: 0.1s, for: 9.7s}
      - expect:
          Alba-Bra/PL2: {DetectorFailed: yes}
          Alba-Bra/PL1: {DetectorFailed: no, State: Open}
        within: 0.5s
      - {expect: {Alba-Bra/PL2: {State: Closed}}, within: 8s, for: 5s}
      - {mend: detector_occupied, on: Alba-Bra/PL2}
      - {expect: {Alba-Bra/PL2: {DetectorFailed: no}}, within: 3s}

  - name: A silent lineside module reads restrictive and puts the signal to stop
    rules: [GEN-1, PLA-2]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: silent, on: Alba-Bra/lineside}
      - expect:
          Alba-Bra/lineside: {Lost: yes}
          Alba-Bra/PL1: {Closed: no, Open: no}
          Alba-Bra/PL2: {Closed: no, Open: no}
          Alba-Bra/PL3: {Closed: no, Open: no}
          Alba-Bra/PLL: {Closed: no}
          Alba/S1: {AtStop: yes}
        within: 1s
        for: 5s
      - {mend: silent, on: Alba-Bra/lineside}
      - expect:
          Alba-Bra/lineside: {Lost: no}
          Alba-Bra/PL1: {Closed: yes}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
          Alba/S1: {AtStop: yes}
        within: 1s
        for: 5s

  - name: The barriers fall by themselves while their module is silent
    rules: [GEN-1, GEN-2]
    steps:
      - {fault: silent, on: Alba-Bra/lineside}
      # The watchdog drops the outputs after 2 s. No command reaches the barriers meanwhile.
      - {wait: 12.5s}
      - {mend: silent, on: Alba-Bra/lineside}
      - expect:
          Alba-Bra/PL1: {Closed: yes, RoadLights: yes}
          Alba-Bra/PL2: {Closed: yes, RoadLights: yes}
          Alba-Bra/PL3: {Closed: yes, RoadLights: yes}
        within: 0.2s
      - expect:
          Alba-Bra/PL1: {State: Open}
          Alba-Bra/PL2: {State: Open}
          Alba-Bra/PL3: {State: Open}
        within: 40s

  - name: A silent module that comes back is not taken for the train's passage
    rules: [GEN-1, PLA-3]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S1-toBra: {State: Free}}, within: 50s}
      - {fault: silent, on: Alba-Bra/lineside}
      - {wait: 3s}
      - {mend: silent, on: Alba-Bra/lineside}
      - expect:
          Alba-Bra/PL1: {Closed: yes, Announced: yes}
          Alba-Bra/PL2: {Closed: yes, Announced: yes}
          Alba-Bra/PL3: {Closed: yes, Announced: yes}
        within: 0.5s
        for: 10s
      - {expect: {Alba-Bra/PL2: {Closed: yes}, Alba-Bra/PL3: {Closed: yes}}, for: 21s}
      - {expect: {Alba-Bra/PL3: {Closed: yes}}, for: 21s}
