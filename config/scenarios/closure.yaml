# Closing and reopening automatic full barriers (circular of September 1991, §1 to §3.3).
# The simulator's barriers take 10 s to fall or rise. Alba-Bra/PLL is the group's consent.
format: 1
plant: ../line.yaml
scenarios:
  - name: A departure gives the road 7 s of lights and bell before the barriers fall
    rules: [PLA-1]
    steps:
      - expect:
          Alba-Bra/PL1: {State: Open, RoadLights: no, Bell: no, Announced: no}
          Alba-Bra/PLL: {Closed: no}
        for: 3s
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {State: Warning, Open: yes, RoadLights: yes, Bell: yes}
          Alba-Bra/PL2: {State: Warning, Open: yes, RoadLights: yes, Bell: yes}
          Alba-Bra/PL3: {State: Warning, Open: yes, RoadLights: yes, Bell: yes}
        within: 0.1s
        for: 6.8s
      - expect:
          Alba-Bra/PL1: {State: Closing, Open: no, Closed: no, RoadLights: yes}
          Alba-Bra/PL2: {State: Closing, Open: no, Closed: no, RoadLights: yes}
          Alba-Bra/PL3: {State: Closing, Open: no, Closed: no, RoadLights: yes}
        within: 0.5s
        for: 9s
      - expect:
          Alba-Bra/PL1: {State: Closed, Closed: yes, RoadLights: yes, Bell: no}
          Alba-Bra/PL2: {State: Closed, Closed: yes, RoadLights: yes, Bell: no}
          Alba-Bra/PL3: {State: Closed, Closed: yes, RoadLights: yes, Bell: no}
        within: 1.5s

  - name: Routes that stay off the line leave the road open
    rules: [PLA-1]
    steps:
      - {train: R1, at: Alba/S3}
      - {command: SetRoute, on: Alba/S3-west}
      - {command: SetRoute, on: Bra/H1-S1}
      - expect:
          Alba-Bra/PL1: {State: Open, RoadLights: no}
          Alba-Bra/PL2: {State: Open, RoadLights: no}
          Alba-Bra/PL3: {State: Open, RoadLights: no}
        for: 30s

  - name: A closure commanded while the barriers rise gets its whole warning again
    rules: [PLA-1]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {State: Opening, Closed: no}}, within: 3s}
      - {wait: 2s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - expect:
          Alba-Bra/PL1: {State: Warning, RoadLights: yes, Bell: yes}
          Bra/S3: {AtStop: yes}
        within: 0.1s
        for: 6.8s
      - {expect: {Alba-Bra/PL1: {State: Closing}}, within: 0.5s}
      - {expect: {Alba-Bra/PL1: {Closed: yes}, Bra/S3: {AtStop: no}}, within: 11s}

  - name: A warning that was withdrawn does not shorten the next one
    rules: [PLA-1, PLA-3]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {wait: 3s}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {State: Open, RoadLights: no, Bell: no}}, within: 3s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL1: {State: Warning, Open: yes}}, within: 0.1s, for: 6.8s}
      - {expect: {Alba-Bra/PL1: {State: Closing}}, within: 0.5s}

  - name: A train that leaves Alba with no route closes the crossings itself
    rules: [PLA-1, PLA-3]
    steps:
      - {train: R1, at: Alba/S1, speed: 60}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: Alba-Bra/L1}}, within: 30s}
      - expect:
          Alba-Bra/PL1: {Announced: yes, RoadLights: yes}
          Alba-Bra/PL2: {Announced: yes, RoadLights: yes}
          Alba-Bra/PL3: {Announced: yes, RoadLights: yes}
        within: 0.2s
      - expect:
          Alba-Bra/PL1: {Closed: yes}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
        within: 18s
        for: 9s
      - expect:
          Alba-Bra/PL1: {State: Open}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
        within: 35s

  - name: A train that leaves Bra with no route closes them against the last block direction
    rules: [PLA-1, PLA-3]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/PL3: {State: Open}}, within: 3s}
      - {train: R2, at: Bra/S3, speed: 60}
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: Alba-Bra/L3}}, within: 30s}
      - expect:
          Alba-Bra/PL1: {Announced: yes, RoadLights: yes}
          Alba-Bra/PL2: {Announced: yes, RoadLights: yes}
          Alba-Bra/PL3: {Announced: yes, RoadLights: yes}
        within: 0.2s
      - expect:
          Alba-Bra/PL1: {Closed: yes}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
        within: 18s
        for: 9s
      - expect:
          Alba-Bra/PL3: {State: Open}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL1: {Closed: yes}
        within: 35s

  - name: The starting signal clears only when the barriers are detected closed
    rules: [PLA-2]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba/S1: {AtStop: yes, Reason: PL1}
          Alba-Bra/PLL: {Closed: no}
        within: 0.2s
        for: 16.5s
      - expect:
          Alba/S1: {AtStop: no}
          Alba-Bra/PLL: {Closed: yes}
          Alba/S2: {AtStop: yes}
          Bra/S3: {AtStop: yes}
        within: 1s
        for: 5s

  - name: A barrier that loses detection puts the signal to stop until a new command
    rules: [PLA-2, RTE-4]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 18s}
      - {fault: no_detection, on: Alba-Bra/PL1}
      - expect:
          Bra/S3: {AtStop: yes}
          Alba-Bra/PLL: {Closed: no}
          Alba-Bra/PL1: {Closed: no, RoadLights: yes}
        within: 0.05s
        for: 2s
      - {mend: no_detection, on: Alba-Bra/PL1}
      - {expect: {Bra/S3: {AtStop: yes}, Alba-Bra/PLL: {Closed: yes}}, within: 0.2s, for: 5s}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 0.2s}

  - name: Barriers that are down but not held for the train give no consent
    rules: [PLA-1, PLA-2]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {fault: jammed, on: Alba-Bra/PL1}
      - {fault: jammed, on: Alba-Bra/PL2}
      - {fault: jammed, on: Alba-Bra/PL3}
      - {command: Cancel, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {State: Opening, Closed: yes}
          Alba-Bra/PL2: {State: Opening, Closed: yes}
          Alba-Bra/PL3: {State: Opening, Closed: yes}
          Alba-Bra/PLL: {Closed: no}
        within: 3s
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: yes}, Alba-Bra/PLL: {Closed: no}}, for: 6.8s}
      - {expect: {Alba/S1: {AtStop: no}, Alba-Bra/PLL: {Closed: yes}}, within: 0.5s}

  - name: One consent needs every crossing of its group
    rules: [PLA-2, PLA-5]
    steps:
      - {fault: jammed, on: Alba-Bra/PL3}
      - {command: SetRoute, on: Alba/S2-toBra}
      - {expect: {Alba-Bra/PL1: {Closed: yes}, Alba-Bra/PL2: {Closed: yes}}, within: 18s}
      - expect:
          Alba/S2: {AtStop: yes, Reason: PL3}
          Alba-Bra/PLL: {Closed: no}
        within: 0.2s
        for: 3s
      - {fault: no_detection, on: Alba-Bra/PL2}
      - {mend: jammed, on: Alba-Bra/PL3}
      - {expect: {Alba-Bra/PL3: {Closed: yes}}, within: 11s}
      - expect:
          Alba/S2: {AtStop: yes, Reason: PL2}
          Alba-Bra/PLL: {Closed: no}
        within: 0.2s
        for: 3s
      - {mend: no_detection, on: Alba-Bra/PL2}
      - {expect: {Alba/S2: {AtStop: no}, Alba-Bra/PLL: {Closed: yes}}, within: 0.2s}

  - name: Each crossing reopens behind a train from Alba
    rules: [PLA-3, PLA-5]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      # The tail clears PL1's detectors after 41 s. Proving that takes 2 s, and settling 2 s more.
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 44.8s
      - expect:
          Alba-Bra/PL1: {State: Opening, RoadLights: yes}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        within: 1s
      - {expect: {Alba-Bra/PL1: {State: Opening, RoadLights: yes}}, for: 9.5s}
      - {expect: {Alba-Bra/PL1: {State: Open, RoadLights: no, Bell: no, Announced: no}}, within: 1s}
      - {expect: {Alba-Bra/PL2: {State: Opening}, Alba-Bra/PL3: {State: Closed}}, within: 13s}
      - expect:
          Alba-Bra/PL1: {State: Open, Announced: no}
          Alba-Bra/PL2: {State: Open, Announced: no}
          Alba-Bra/PL3: {State: Open, Announced: no}
        within: 40s
        for: 5s

  - name: Each crossing reopens behind a train from Bra
    rules: [PLA-3, PLA-5]
    steps:
      - {train: R2, at: Bra/S3}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: SetRoute, on: Alba/H2-S3}
      - {expect: {Bra/S3: {AtStop: no}}, within: 18s}
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 44.8s
      - expect:
          Alba-Bra/PL3: {State: Opening}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL1: {State: Closed}
        within: 1s
      - {expect: {Alba-Bra/PL2: {State: Opening}, Alba-Bra/PL1: {State: Closed}}, within: 23s}
      - expect:
          Alba-Bra/PL1: {State: Open, Announced: no}
          Alba-Bra/PL2: {State: Open, Announced: no}
          Alba-Bra/PL3: {State: Open, Announced: no}
        within: 40s
        for: 25s
      - {expect: {R2: {Section: Alba/I}}}

  - name: Cancelling a departure with no train near withdraws the closure
    rules: [PLA-3, RTE-6]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {command: Cancel, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 1.8s
      - expect:
          Alba-Bra/PL1: {State: Opening}
          Alba-Bra/PL2: {State: Opening}
          Alba-Bra/PL3: {State: Opening}
          Alba-Bra/PLL: {Closed: no}
        within: 0.5s
      - expect:
          Alba-Bra/PL1: {State: Open, RoadLights: no}
          Alba-Bra/PL2: {State: Open, RoadLights: no}
          Alba-Bra/PL3: {State: Open, RoadLights: no}
        within: 11s

  - name: An approach-locked departure keeps the road closed until its release has run
    rules: [PLA-3, RTE-6]
    steps:
      - {train: R2, at: Bra/S3, held: yes}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 18s}
      - {command: Cancel, on: Bra/S3-toAlba}
      - expect:
          Bra/S3-toAlba: {State: ApproachLocked}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 10s
      - {command: Unseal, on: Bra/Release}
      - {command: Release, on: Bra/S3-toAlba, with: {Reason: Train cancelled}}
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 121.8s
      - expect:
          Bra/S3-toAlba: {State: Free}
          Alba-Bra/PL1: {State: Opening}
          Alba-Bra/PL2: {State: Opening}
          Alba-Bra/PL3: {State: Opening}
        within: 0.5s

  - name: Putting the signal to stop does not open the road
    rules: [PLA-3]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 18s}
      - {command: Stop, on: Alba/S1}
      - expect:
          Alba/S1: {AtStop: yes}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 15s

  - name: A departure set for a following train keeps the road closed
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/H1-S1}
      - {command: SetRoute, on: Bra/S1-east}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S1-toBra: {State: Free}}, within: 50s}
      - {train: R2, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
          Alba/S1: {AtStop: yes}
        for: 20s
      - {order: pass_signal, to: R2}
      - expect:
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        for: 42s
      - {expect: {Alba-Bra/PL1: {State: Opening}}, within: 5s}
      - {expect: {Alba-Bra/PL2: {State: Closed}, Alba-Bra/PL3: {State: Closed}}, for: 18s}
      - {expect: {R2: {Section: Alba-Bra/L3, Moving: no}}, within: 50s}
      - {command: SetRoute, on: Bra/H1-S1}
      - expect:
          Alba-Bra/PL1: {State: Open}
          Alba-Bra/PL2: {State: Open}
          Alba-Bra/PL3: {State: Open}
          R2: {Section: Bra/I}
        within: 1min

  - name: A following train in the same track circuit is not released by the first
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1, speed: 36}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S1-toBra: {State: Free}}, within: 65s}
      - {train: R2, at: Alba/S1, speed: 36}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {order: pass_signal, to: R2}
      # Both trains are in L1 when the first clears PL1. The second clears it 81 s from now.
      - {expect: {Alba-Bra/PL1: {State: Closed}}, for: 81s}

  - name: A following train with no route closes a crossing that had reopened
    rules: [PLA-1, PLA-3]
    steps:
      - {train: R1, at: Bra/S3}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: SetRoute, on: Alba/H2-S3}
      - {expect: {R1: {Section: Alba-Bra/L2}}, within: 70s}
      - {train: R2, at: Bra/S3, speed: 60}
      - {expect: {Alba-Bra/PL3: {State: Open}}, within: 12s}
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: Alba-Bra/L3}}, within: 30s}
      - expect:
          Alba-Bra/PL1: {Closed: yes}
          Alba-Bra/PL2: {Closed: yes}
          Alba-Bra/PL3: {Closed: yes}
        within: 18s
        for: 26s
      - expect:
          Alba-Bra/PL3: {State: Opening}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL1: {State: Closed}
        within: 10s
      - {expect: {Alba-Bra/PL2: {State: Opening}, Alba-Bra/PL1: {State: Closed}}, within: 40s}

  - name: A train that stops on the crossing keeps it closed until it has left
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1, speed: 72}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}}, within: 45s}
      - {wait: 12.5s}
      - {order: stop, to: R1}
      - {expect: {R1: {Moving: no}}, within: 21s}
      - {expect: {Alba-Bra/PL1: {State: Closed, DetectorFailed: no}}, for: 30s}
      - {order: go, to: R1}
      - {expect: {Alba-Bra/PL1: {State: Closed}}, for: 15s}
      - {expect: {Alba-Bra/PL1: {State: Opening}}, within: 3s}

  - name: A train that touches the crossing and sets back has not passed it
    rules: [PLA-3]
    steps:
      - {train: R2, at: Bra/S3, speed: 72}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R2: {Section: Alba-Bra/L3}}, within: 45s}
      - {wait: 9.2s}
      - {order: stop, to: R2}
      # It stops just short of the road, on the first detector.
      - {expect: {R2: {Moving: no}}, within: 21s}
      - {order: reverse, to: R2}
      - {order: go, to: R2}
      - expect:
          Alba-Bra/PL1: {State: Closed, Announced: yes}
          Alba-Bra/PL2: {State: Closed, Announced: yes}
          Alba-Bra/PL3: {State: Closed, Announced: yes}
        for: 30s

  - name: A train that stops across the road and sets back has not passed it
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1, speed: 72}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}}, within: 45s}
      - {wait: 11s}
      - {order: stop, to: R1}
      - {expect: {R1: {Moving: no}}, within: 21s}
      - {order: reverse, to: R1}
      - {order: go, to: R1}
      - expect:
          Alba-Bra/PL1: {State: Closed, Announced: yes}
          Alba-Bra/PL2: {State: Closed, Announced: yes}
          Alba-Bra/PL3: {State: Closed, Announced: yes}
        for: 30s

  - name: A train that passes a crossing and comes back closes it again
    rules: [PLA-1, PLA-3]
    steps:
      - {train: R2, at: Bra/S3, speed: 60}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R2: {Section: Alba-Bra/L2}}, within: 90s}
      - {order: stop, to: R2}
      - {expect: {R2: {Moving: no}, Alba-Bra/PL3: {State: Open}}, within: 20s}
      - {order: reverse, to: R2}
      - {order: go, to: R2}
      - {expect: {R2: {Section: Alba-Bra/L3}}, within: 30s}
      - {expect: {Alba-Bra/PL3: {RoadLights: yes}}, within: 0.2s}
      - {expect: {Alba-Bra/PL3: {State: Closed}}, within: 18s, for: 7s}

  - name: A track circuit that loses its shunt opens nothing ahead of the train
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}}, within: 45s}
      - {wait: 5s}
      - {fault: no_shunt, on: Alba-Bra/L1}
      - {fault: no_shunt, on: Alba-Bra/L2}
      - expect:
          Alba-Bra/L1: {Occupied: no}
          Alba-Bra/PL1: {State: Closed}
          Alba-Bra/PL2: {State: Closed}
          Alba-Bra/PL3: {State: Closed}
        within: 0.2s
        for: 14s
      - {expect: {Alba-Bra/PL2: {State: Closed}, Alba-Bra/PL3: {State: Closed}}, for: 21s}
      - {expect: {Alba-Bra/PL3: {State: Closed}}, for: 21s}

  - name: A detector that flickers ahead of the train is not taken for its passage
    rules: [PLA-3]
    steps:
      - {train: R2, at: Bra/S3}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R2: {Section: Alba-Bra/L3}, Bra/S3-toAlba: {State: Free}}, within: 50s}
      - {fault: detector_occupied, on: Alba-Bra/PL1}
      - {fault: detector_occupied, on: Alba-Bra/PL2}
      - {wait: 3s}
      - {mend: detector_occupied, on: Alba-Bra/PL1}
      - {mend: detector_occupied, on: Alba-Bra/PL2}
      - {expect: {Alba-Bra/PL2: {State: Closed}, Alba-Bra/PL1: {State: Closed}}, for: 30s}
      - {expect: {Alba-Bra/PL2: {State: Opening}, Alba-Bra/PL1: {State: Closed}}, within: 10s}

  - name: A train that follows with no route, in the same section, keeps the road closed
    rules: [PLA-3]
    steps:
      - {train: R1, at: Alba/S1, speed: 36}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L1}, Alba/S1-toBra: {State: Free}}, within: 65s}
      - {train: R2, at: Alba/S1, speed: 36}
      - {order: pass_signal, to: R2}
      # Both trains are in L1 when the first clears PL1. The second clears it 81 s from now.
      - {expect: {Alba-Bra/PL1: {State: Closed}}, for: 81s}
      - {expect: {Alba-Bra/PL1: {State: Open}}, within: 60s}

  - name: A train that leaves with no route at full speed finds the first crossing closed
    rules: [PLA-1]
    steps:
      - {train: R1, at: Alba/S1}
      - {order: pass_signal, to: R1}
      - {expect: {Alba/12: {Occupied: yes}}, within: 15s}
      - {expect: {Alba-Bra/PL1: {State: Warning, Announced: no}}}
      - {expect: {Alba-Bra/PL1: {State: Closed}, R1: {Section: Alba-Bra/L1}}, within: 18s, for: 10s}

  - name: A train that arrives with no route announces no departure
    rules: [PLA-1, PLA-3]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L3, Moving: no}}, within: 3min}
      - {fault: occupied, on: Bra/I}
      - {order: pass_signal, to: R1}
      - {expect: {Alba-Bra/PL3: {State: Open, Announced: no}}, within: 15s, for: 40s}
      - {expect: {R1: {Section: Bra/I}}}
