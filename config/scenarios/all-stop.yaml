# One key stops every signal of a station, or of a line.
format: 1
plant: ../line.yaml
scenarios:
  - name: Every signal of the station goes to stop, no lock releases, and none clears until it is lifted
    rules: [DEG-8]
    steps:
      - {command: Lift, on: Alba/AllStop, refused: DEG-8}
      - {command: SetRoute, on: Alba/S3-west}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/S1-east}
      - {expect: {Alba/S1: {AtStop: no}, Alba/S3: {AtStop: no}}, within: 30s}
      - &stop {command: StopAll, on: Alba/AllStop}
      - {expect: {Alba/S1: {AtStop: yes, Reason: AllStop}, Alba/S3: {AtStop: yes}, Bra/S1: {AtStop: no}}}
      - {command: SetRoute, on: Alba/S3-west, refused: DEG-8}
      - {expect: {Alba/AllStop: {AllStopped: yes}, Alba/S1-toBra: {State: Set}, Alba/01: {Locked: yes}, Alba-Bra/PL1: {Closed: yes}}, for: 3min}
      - together: [*stop, {command: Lift, on: Alba/AllStop, refused: DEG-8}]
      - {command: Lift, on: Alba/AllStop}
      - {expect: {Alba/S1: {AtStop: yes}, Alba/S3: {AtStop: yes}}, for: 5s}
      - {command: SetRoute, on: Alba/S3-west}
      - {expect: {Alba/S3: {AtStop: no}}, within: 2s}

  - name: A line's key holds the signals that lead onto it, and not those that lead off it
    rules: [DEG-8]
    steps:
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/H1-S1}
      - {expect: {Alba/S1: {AtStop: no}}, within: 30s}
      - {command: StopAll, on: Alba-Bra/AllStop}
      - {expect: {Alba/S1: {AtStop: yes}, Bra/H1: {AtStop: no}}}
      - {command: SetRoute, on: Alba/S1-toBra, refused: DEG-8}
      - {command: Lift, on: Alba-Bra/AllStop}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 2s}
