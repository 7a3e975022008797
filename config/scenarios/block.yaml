# The direction of the single track. Up is from Alba to Bra.
format: 1
plant: ../line.yaml
scenarios:
  - name: A departure takes the line, and the other station cannot have it until that is cancelled
    rules: [BLK-1, GEN-5]
    steps:
      - {expect: {Alba-Bra/1: {Direction: None, Clear: yes}}}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/S3-toAlba, refused: BLK-1}
      - {command: SetRoute, on: Bra/S4-toAlba, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: Up}, Bra/01: {Position: Normal}}, for: 2s}
      - {command: Cancel, on: Alba/S1-toBra}
      - {expect: {Bra/S3-toAlba: {State: Free}, Bra/S4-toAlba: {State: Free}}, for: 2s}
      - {command: SetRoute, on: Bra/S4-toAlba}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {command: SetRoute, on: Alba/S2-toBra, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: Down}, Bra/S4: {AtStop: no}}, within: 30s}

  - name: When both stations ask for the line in one scan, only one gets it
    rules: [BLK-1]
    steps:
      - together:
          - {command: SetRoute, on: Alba/S1-toBra}
          - {command: SetRoute, on: Bra/S3-toAlba, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: Up}, Bra/S3-toAlba: {State: Free}}, for: 2s}
      - {command: Cancel, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Cancel, on: Bra/S3-toAlba}
      - together:
          - {command: SetRoute, on: Bra/S3-toAlba, refused: BLK-1}
          - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/1: {Direction: Up}, Bra/S3-toAlba: {State: Free}}, for: 2s}

  - name: The line does not reverse while any of its sections is occupied
    rules: [BLK-1]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {fault: occupied, on: Alba-Bra/L1}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {mend: occupied, on: Alba-Bra/L1}
      - {fault: occupied, on: Alba-Bra/L2}
      - {wait: 3s}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {mend: occupied, on: Alba-Bra/L2}
      - {fault: occupied, on: Alba-Bra/L3}
      - {wait: 3s}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: Down, Clear: no}}}
      - {mend: occupied, on: Alba-Bra/L3}
      - {wait: 3s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/1: {Direction: Up, Clear: yes}}}

  - name: An occupied line with no direction is given to neither station
    rules: [BLK-1]
    steps:
      - {fault: occupied, on: Alba-Bra/L2}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {command: SetRoute, on: Bra/S3-toAlba, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: None}}}

  - name: The line keeps its direction until the train has arrived
    rules: [BLK-1]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L2}, Alba/S1-toBra: {State: Free}}, within: 90s}
      - {command: SetRoute, on: Bra/S4-toAlba, refused: BLK-1}
      - {command: SetRoute, on: Bra/H1-S1}
      - {expect: {Alba-Bra/1: {Direction: Up}}, for: 30s}
      - {expect: {R1: {Section: Bra/I}, Bra/11: {Locked: no}}, within: 1min}
      - {command: SetRoute, on: Bra/S4-toAlba}
      - {expect: {Alba-Bra/1: {Direction: Down}, Bra/S4: {AtStop: no}}, within: 30s}

  - name: A moment of lost shunt on the line does not let it reverse
    rules: [BLK-1, RTE-5]
    steps:
      - {train: R1, at: Bra/S3}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R1: {Section: Alba-Bra/L2}, Alba-Bra/L3: {Occupied: no}}, within: 90s}
      - {wait: 3s}
      - {fault: no_shunt, on: Alba-Bra/L2}
      - {wait: 1.5s}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {expect: {Alba-Bra/1: {Direction: Down}}}

  - name: A moment of lost shunt on the line does not let a second train follow
    rules: [RTE-1, RTE-5]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {R1: {Section: Alba-Bra/L2}, Alba-Bra/L1: {Occupied: no}}, within: 90s}
      - {fault: no_shunt, on: Alba-Bra/L2}
      - {wait: 0.5s}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {expect: {Alba/S1: {AtStop: yes}}, for: 1s}
      - {mend: no_shunt, on: Alba-Bra/L2}
      - {expect: {Alba/S1: {AtStop: yes}}, for: 25s}

  - name: A cancelled departure holds the line until its artificial release has run
    rules: [BLK-1, RTE-6]
    steps:
      - {train: R1, at: Bra/S3, held: yes}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {Bra/S3: {AtStop: no}}, within: 20s}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {command: Unseal, on: Bra/Release}
      - {command: Release, on: Bra/S3-toAlba, with: {Reason: The up train goes first}}
      - {wait: 119s}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1}
      - {expect: {Bra/S3-toAlba: {State: Free}}, within: 1.2s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba-Bra/1: {Direction: Up}}}

  - name: A train that loses its shunt on the line is remembered until it leaves
    rules: [BLK-1]
    steps:
      - {train: R1, at: Alba/S1}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {command: SetRoute, on: Bra/H1-S2}
      - {expect: {R1: {Section: Alba-Bra/L2}, Alba-Bra/L1: {Occupied: no}}, within: 90s}
      - {fault: no_shunt, on: Alba-Bra/L2}
      - {expect: {Alba-Bra/1: {Clear: yes, TrainLost: yes}}, within: 3s}
      - {command: SetRoute, on: Alba/S2-toBra, refused: BLK-1, because_of: Alba-Bra/1}
      - {expect: {Alba-Bra/L3: {Occupied: yes}, Alba-Bra/1: {TrainLost: no}}, within: 30s}
      - {expect: {Bra/H1-S2: {State: Free}}, within: 3min}
      - {command: SetRoute, on: Bra/S3-toAlba}

  - name: The line is not turned against a lost train until the sealed key declares it gone
    rules: [BLK-1, GEN-6]
    steps:
      - {train: R2, at: Bra/S3}
      - {command: Unseal, on: Alba/Block-toBra}
      - command: ReleaseBlock
        on: Alba/Block-toBra
        with: {NoTrainOnTrack: yes, Reason: nothing is lost yet}
        refused: BLK-1
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {expect: {R2: {Section: Alba-Bra/L1}, Alba-Bra/L2: {Occupied: no}}, within: 2min}
      - command: ReleaseBlock
        on: Alba/Block-toBra
        with: {NoTrainOnTrack: yes, Reason: the line shows it}
        refused: BLK-1
      - {order: withdraw, to: R2}
      - {wait: 1min}
      - {command: SetRoute, on: Alba/S1-toBra, refused: BLK-1, because_of: Alba-Bra/1}
      - {command: ReleaseBlock, on: Alba/Block-toBra, with: {Reason: lifted off}, refused: BLK-1}
      - {command: ReleaseBlock, on: Alba/Block-toBra, with: {NoTrainOnTrack: yes, Reason: lifted off}}
      - {expect: {Alba-Bra/1: {TrainLost: no}, Alba/Block-toBra: {Uses: 1}}}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 20s}
