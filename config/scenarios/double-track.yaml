# Crossings over two tracks (circular of September 1991, §3.3, §3.4b and §3.6.1).
format: 1
plant: ../double.yaml
scenarios:
  - name: Each crossing gives its own warning time, and the signal waits for the slower
    rules: [PLA-1, PLA-2, PLA-5]
    steps:
      - {command: SetRoute, on: Mariano/S2-II}
      - expect:
          Cantù-Mariano/PL1: {State: Warning}
          Cantù-Mariano/PL2: {State: Warning}
        within: 0.1s
        for: 6.8s
      - expect:
          Cantù-Mariano/PL1: {State: Closing}
          Cantù-Mariano/PL2: {State: Warning}
        within: 0.5s
        for: 2.7s
      - expect:
          Cantù-Mariano/PL2: {State: Closing}
          Mariano/S2: {AtStop: yes}
        within: 0.5s
        for: 9.7s
      - {expect: {Mariano/S2: {AtStop: no}, Cantù/S1: {AtStop: yes}}, within: 1s}

  - name: Two departures share a closure, which lasts until both are cancelled
    rules: [PLA-2, PLA-3]
    steps:
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - {expect: {Cantù/S1: {AtStop: no}}, within: 21s}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {Mariano/S2: {AtStop: no}}, within: 0.2s}
      - {command: Cancel, on: Cantù/S1-toMariano}
      - expect:
          Mariano/S2: {AtStop: no}
          Cantù-Mariano/PL1: {State: Closed}
          Cantù-Mariano/PL2: {State: Closed}
        for: 10s
      - {command: Cancel, on: Mariano/S2-II}
      - {expect: {Cantù-Mariano/PL1: {State: Open}, Cantù-Mariano/PL2: {State: Open}}, within: 13s}

  - name: A barrier that loses detection puts the signals of both tracks to stop
    rules: [PLA-2]
    steps:
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {Cantù/S1: {AtStop: no}, Mariano/S2: {AtStop: no}}, within: 21s}
      - {fault: no_detection, on: Cantù-Mariano/PL2}
      - {expect: {Cantù/S1: {AtStop: yes}, Mariano/S2: {AtStop: yes}}, within: 0.05s, for: 2s}

  - name: Trains that meet keep each crossing closed until both have passed it
    rules: [PLA-3]
    steps:
      - {train: R1, at: Cantù/S1}
      - {train: R2, at: Mariano/S2}
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {Cantù/S1: {AtStop: no}, Mariano/S2: {AtStop: no}}, within: 21s}
      # Each train clears its first crossing after about 58 s, and its second after 88 s.
      - {expect: {Cantù-Mariano/PL1: {State: Closed}, Cantù-Mariano/PL2: {State: Closed}}, for: 88s}
      - expect:
          Cantù-Mariano/PL1: {State: Open, Announced: no}
          Cantù-Mariano/PL2: {State: Open, Announced: no}
        within: 20s

  - name: A second train announced as the first clears keeps the barriers down
    rules: [PLA-3]
    steps:
      - {train: R1, at: Cantù/S1}
      - {train: R2, at: Mariano/S2}
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - {expect: {R1: {Section: Cantù-Mariano/A1}}, within: 50s}
      - {expect: {Cantù-Mariano/PL1: {Announced: no, State: Closed}}, within: 45s}
      - {wait: 1s}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {Cantù-Mariano/PL1: {State: Closed}, Cantù-Mariano/PL2: {State: Closed}}, for: 55s}
      - expect:
          Cantù-Mariano/PL2: {State: Opening}
          Cantù-Mariano/PL1: {State: Closed}
        within: 10s
      - {expect: {Cantù-Mariano/PL1: {State: Opening}}, within: 32s}

  - name: A second train announced while the barriers rise waits for a whole new warning
    rules: [PLA-1, PLA-2]
    steps:
      - {train: R2, at: Mariano/S2}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {Cantù-Mariano/PL2: {State: Opening, Closed: no}}, within: 90s}
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - expect:
          Cantù-Mariano/PL2: {State: Warning, Bell: yes}
          Cantù-Mariano/PL1: {State: Closed}
          Cantù/S1: {AtStop: yes}
        within: 0.1s
        for: 9.8s
      - expect:
          Cantù-Mariano/PL2: {State: Closing}
          Cantù/S1: {AtStop: yes}
        within: 0.5s
        for: 9s
      - {expect: {Cantù/S1: {AtStop: no}}, within: 2s}

  - name: A train that leaves with no route closes the crossings of a double line
    rules: [PLA-1, PLA-3]
    steps:
      - {train: R2, at: Mariano/S2}
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: Cantù-Mariano/B2}}, within: 25s}
      - expect:
          Cantù-Mariano/PL1: {Announced: yes, RoadLights: yes}
          Cantù-Mariano/PL2: {Announced: yes, RoadLights: yes}
        within: 0.2s
      - expect:
          Cantù-Mariano/PL1: {State: Closed}
          Cantù-Mariano/PL2: {State: Closed}
        within: 21s
        for: 9s
      - expect:
          Cantù-Mariano/PL2: {State: Opening}
          Cantù-Mariano/PL1: {State: Closed}
        within: 25s

  - name: Ecs PLL serves only its own track
    rules: [PLA-8]
    steps:
      - {fault: jammed, on: Cantù-Mariano/PL1}
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - {command: Unseal, on: Mariano/EcsPLL-II}
      - command: EcsPLL
        on: Mariano/EcsPLL-II
        with: {OnSightOrder: yes, Reason: Fault}
        refused: PLA-8
      - {command: SetRoute, on: Mariano/S2-II}
      - {command: Unseal, on: Cantù/EcsPLL-toMariano}
      - {command: EcsPLL, on: Cantù/EcsPLL-toMariano, with: {OnSightOrder: yes, Reason: Fault}}
      - {expect: {Cantù/S1: {AtStop: no}, Mariano/S2: {AtStop: yes}}, within: 0.2s, for: 22s}
      - {command: EcsPLL, on: Mariano/EcsPLL-II, with: {OnSightOrder: yes, Reason: Fault}}
      - {command: Cancel, on: Cantù/S1-toMariano}
      - expect:
          Cantù/EcsPLL-toMariano: {Active: no}
          Mariano/S2: {AtStop: no}
        within: 0.2s
        for: 2s

  - name: T1 PLL never releases a train announced on the other track
    rules: [PLA-9]
    steps:
      - {train: R2, at: Mariano/S2}
      - {command: SetRoute, on: Mariano/S2-II}
      - {expect: {R2: {Section: Cantù-Mariano/B2}, Mariano/S2-II: {State: Free}}, within: 55s}
      - {order: stop, to: R2}
      - expect:
          Cantù-Mariano/PL1: {ProlongedClosure: yes}
          Cantù-Mariano/PL2: {ProlongedClosure: yes}
        within: 5min
      - {command: Unseal, on: Cantù/T1PLL-eastIn}
      - command: T1PLL
        on: Cantù/T1PLL-eastIn
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {command: Unseal, on: Cantù/T1PLL-toMariano}
      - {command: T1PLL, on: Cantù/T1PLL-toMariano, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - expect:
          Cantù-Mariano/PL1: {State: Closed, Announced: yes}
          Cantù-Mariano/PL2: {State: Closed, Announced: yes}
        for: 5s
      - {order: withdraw, to: R2}
      - {wait: 3s}
      - {command: T1PLL, on: Cantù/T1PLL-toMariano, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - expect:
          Cantù-Mariano/PL1: {State: Closed, Announced: yes}
          Cantù-Mariano/PL2: {State: Closed, Announced: yes}
        for: 5s
      - {command: T1PLL, on: Cantù/T1PLL-eastIn, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Cantù-Mariano/PL1: {State: Open}, Cantù-Mariano/PL2: {State: Open}}, within: 13s}

  - name: T1 PLL masks a failed detector only on its own track
    rules: [PLA-9]
    steps:
      - {fault: detector_occupied, on: Cantù-Mariano/PL1, track: odd}
      - {expect: {Cantù-Mariano/PL1: {ProlongedClosure: yes, DetectorFailed: yes}}, within: 301s}
      - {command: Unseal, on: Mariano/T1PLL-II}
      - {command: T1PLL, on: Mariano/T1PLL-II, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Cantù-Mariano/PL1: {State: Closed}}, for: 5s}
      - {command: Unseal, on: Mariano/T1PLL-I}
      - {command: T1PLL, on: Mariano/T1PLL-I, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - {expect: {Cantù-Mariano/PL1: {State: Open, DetectorFailed: yes}}, within: 13s, for: 3s}

  - name: T1 PLL leaves a departure on the other track its closure and its signal
    rules: [PLA-9]
    steps:
      - {command: SetRoute, on: Cantù/S1-toMariano}
      - expect:
          Cantù-Mariano/PL1: {ProlongedClosure: yes}
          Cantù-Mariano/PL2: {ProlongedClosure: yes}
        within: 301s
      - {command: Unseal, on: Mariano/T1PLL-I}
      - command: T1PLL
        on: Mariano/T1PLL-I
        with: {NoTrainOnTrack: yes, Reason: Fault}
        refused: PLA-9
      - {command: Unseal, on: Mariano/T1PLL-II}
      - {command: T1PLL, on: Mariano/T1PLL-II, with: {NoTrainOnTrack: yes, Reason: Fault}}
      - expect:
          Cantù/S1: {AtStop: no}
          Cantù-Mariano/PL1: {State: Closed}
          Cantù-Mariano/PL2: {State: Closed}
        for: 10s
