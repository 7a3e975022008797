# Lost modules and bad detection.
format: 1
plant: ../line.yaml
scenarios:
  - name: Everything on a silent module reads restrictive, and other modules are not affected
    rules: [GEN-1]
    steps:
      - {expect: {Alba/cabin: {Lost: no}, Alba/I: {Occupied: no}}}
      - {fault: silent, on: Alba/cabin}
      - expect:
          Alba/cabin: {Lost: yes}
          Alba/10: {Occupied: yes}
          Alba/11: {Occupied: yes}
          Alba/I: {Occupied: yes}
          Alba/II: {Occupied: yes}
          Alba/12: {Occupied: yes}
          Alba/01: {Position: Unknown}
          Alba/02: {Position: Unknown}
          Bra/cabin: {Lost: no}
          Bra/I: {Occupied: no}
        within: 1s
        for: 3s
      - {command: ThrowReverse, on: Alba/01, refused: GEN-1}
      - {command: SetRoute, on: Bra/H2-S3}
      - {expect: {Bra/H2: {AtStop: no}}}
      - {mend: silent, on: Alba/cabin}
      - {expect: {Alba/cabin: {Lost: no}, Alba/I: {Occupied: no}, Alba/01: {Position: Normal}}, within: 1s}

  - name: A module that goes silent and comes back leaves its route locked and its signal at stop
    rules: [GEN-1, RTE-4, RTE-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/H1: {AtStop: no}, Alba/S1: {AtStop: no}}, within: 20s}
      - {fault: silent, on: Alba/cabin}
      - {expect: {Alba/H1: {AtStop: yes}, Alba/S1: {AtStop: yes}}, within: 1s}
      - {expect: {Alba/11: {Locked: yes}, Alba/I: {Locked: yes}, Alba/12: {Locked: yes}}, for: 50s}
      - {mend: silent, on: Alba/cabin}
      - expect:
          Alba/H1: {AtStop: yes}
          Alba/S1: {AtStop: yes}
          Alba/11: {Locked: yes}
          Alba/I: {Locked: yes}
          Alba/12: {Locked: yes}
        for: 10s

  - name: A silent module is not taken for a train reaching the next section
    rules: [GEN-1, RTE-5]
    steps:
      - {train: R1, at: Bra/H2, speed: 15}
      - {command: SetRoute, on: Bra/H2-S3}
      - {expect: {R1: {Section: Bra/12}}, within: 15s}
      - {order: stop, to: R1}
      - {fault: silent, on: Bra/cabin}
      - {expect: {Bra/02: {Locked: yes}, Bra/I: {Locked: yes}, Bra/11: {InOverlap: yes}}, for: 50s}
      - {mend: silent, on: Bra/cabin}
      - {expect: {Bra/02: {Locked: yes}, Bra/I: {Locked: yes}, Bra/11: {InOverlap: yes}}, for: 5s}
      - {order: go, to: R1}
      - {expect: {R1: {Section: Bra/I}, Bra/12: {Locked: no}}, within: 90s}

  - name: Time with the module silent does not count as standing at the destination
    rules: [GEN-1, GEN-4, RTE-5]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {fault: occupied, on: Alba/11}
      - {fault: occupied, on: Alba/I}
      - {mend: occupied, on: Alba/11}
      - {expect: {Alba/11: {Locked: no}}, within: 3s}
      - {fault: silent, on: Alba/cabin}
      - {expect: {Alba/12: {InOverlap: yes}}, for: 50s}
      - {mend: silent, on: Alba/cabin}
      - {expect: {Alba/H1-S1: {State: Free}}, within: 48s}

  - name: A silent lineside module puts the starting signal to stop and holds the direction
    rules: [GEN-1, RTE-4, BLK-1]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 20s}
      - {fault: silent, on: Alba-Bra/lineside}
      - {expect: {Alba-Bra/lineside: {Lost: yes}, Alba-Bra/1: {Clear: no}, Bra/S3: {AtStop: yes}}, within: 1s}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {mend: silent, on: Alba-Bra/lineside}
      - {wait: 3s}
      - {command: SetRoute, on: Alba/S1-toBra}

  - name: A signal on a silent module falls to stop in the field, and the train stops at it
    rules: [GEN-2]
    steps:
      - {train: R1, at: Alba/H1, before: 200, held: yes}
      - {command: SetRoute, on: Alba/H1-S1}
      - {expect: {Alba/H1: {AtStop: no}}, for: 1s}
      - {fault: silent, on: Alba/cabin}
      - {order: go, to: R1}
      - {expect: {R1: {Section: Alba/10}}, for: 40s}
      - {expect: {R1: {Moving: no}}}

  - name: Points on a module that goes silent stop in mid-throw, raise an alarm, and do not start again
    rules: [GEN-2, RTE-2]
    steps:
      - {command: ThrowReverse, on: Bra/01}
      - {wait: 0.5s}
      - {fault: silent, on: Bra/cabin}
      - {wait: 12s}
      - {mend: silent, on: Bra/cabin}
      - {expect: {Bra/01: {Position: Unknown, DetectionLost: yes}}, within: 1s, for: 6s}

  - name: Points detected both ways count as not detected, and raise an alarm
    rules: [GEN-1, RTE-4]
    steps:
      - {command: SetRoute, on: Alba/H1-S1}
      - {command: SetRoute, on: Bra/S2-east}
      - {expect: {Alba/H1: {AtStop: no}, Bra/S2: {AtStop: no}}, within: 5s}
      - {fault: contradictory, on: Alba/01}
      - {expect: {Alba/01: {Position: Unknown, ContradictoryDetection: yes}, Alba/H1: {AtStop: yes}}}
      - {fault: contradictory, on: Bra/02}
      - {expect: {Bra/02: {Position: Unknown, ContradictoryDetection: yes}, Bra/S2: {AtStop: yes}}}
      - {mend: contradictory, on: Alba/01}
      - {expect: {Alba/01: {Position: Normal, ContradictoryDetection: no}, Alba/H1: {AtStop: yes}}, for: 3s}

  - name: Points with no detection raise an alarm, and no signal clears over them
    rules: [GEN-1, RTE-1]
    steps:
      - {expect: {Bra/02: {DetectionLost: no}}}
      - {fault: no_detection, on: Bra/02}
      - {expect: {Bra/02: {Position: Unknown, DetectionLost: yes, ContradictoryDetection: no}}, within: 1s}
      - {command: SetRoute, on: Bra/S1-east}
      - {expect: {Bra/S1: {AtStop: yes}}, for: 12s}
      - {mend: no_detection, on: Bra/02}
      - {expect: {Bra/02: {Position: Normal, DetectionLost: no}, Bra/S1: {AtStop: yes}}, for: 3s}
