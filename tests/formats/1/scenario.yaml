format: 1
plant: plant.yaml
scenarios:
  - name: Every kind of step
    rules: [PLA-8]
    steps:
      - {fault: jammed, on: A-B/PL}
      - {train: R1, at: A/S1, length: 40, speed: 60}
      - together:
          - {command: SetRoute, on: A/S1-toB}
          - {command: Unseal, on: A/EcsPLL-toB}
      - {command: SetRoute, on: B/S-I, refused: BLK-1, because_of: A/S1-toB}
      - {wait: 1s}
      - {expect: {A-B/PL: {ClosingFailed: yes}, R1: {Moving: no}}, within: 20s, for: 1s}
      - {command: EcsPLL, on: A/EcsPLL-toB, with: {OnSightOrder: yes, Reason: a sample}}
      - {hazard: open_crossing, within: 1min}
      - {order: withdraw, to: R1}
      - {mend: jammed, on: A-B/PL}
