# Two sidings on a line to the plant's boundary, with half barriers between them.
format: 1
plant: plants/siding-to-boundary.yaml
scenarios:
  - name: The line does not fall back toward the station while it is held, nor serve the other siding
    rules: [EQP-3, BLK-1, ATT-14]
    steps:
      - &hold {command: HoldBlock, on: a/Cava, with: &down {Down: yes, OnSightOrder: yes}}
      - {expect: {a/Blocks/1: {Direction: Down}}, for: 5s}
      - {command: FreeKey, on: a/Segheria, refused: EQP-3, because_of: a/Cava}
      - {expect: {a/PL: {Closed: yes}}, within: 30s}
      - {wait: 5min}
      - {command: Unseal, on: Est/ReleasePL-I}
      - {command: ReleaseCrossings, on: Est/ReleasePL-I, with: {NoTrainOnTrack: yes, Reason: closed}, refused: EQP-3}
      - {command: LockIn, on: a/Cava, with: {TrainInside: yes}}
      - {expect: {a/PL: {Open: yes}, a/Blocks/1: {Direction: Up}}, within: 30s}

  - name: The block is not held while the other siding's key is freed
    rules: [EQP-3]
    steps:
      - {command: FreeKey, on: a/Segheria}
      - {command: HoldBlock, on: a/Cava, with: *down, refused: EQP-3, because_of: a/Segheria}

  - name: The train counts as on the line before any section shows it
    rules: [EQP-3, BLK-1]
    steps:
      - *hold
      - {fault: occupied, on: a/L2}
      - &return {command: ReturnKey, on: a/Cava}
      - {mend: occupied, on: a/L2}
      - {expect: {a/Blocks/1: {TrainLost: yes}}, within: 5s}

  - name: Its train is followed from the siding's own section
    rules: [EQP-3, BLK-2]
    steps:
      - {command: HoldBlock, on: a/Cava, with: {Up: yes, OnSightOrder: yes}}
      - {fault: occupied, on: a/L3}
      - *return
      - {fault: occupied, on: a/L1}
      - {mend: occupied, on: a/L3}
      - {expect: {a/Blocks/1: {TrainLost: yes}}, within: 5s}

  - name: The key is not freed for a train with another about
    rules: [EQP-3]
    steps:
      - {train: G, enters: a/1}
      - {order: stop_at, to: G, at: a/Cava}
      - {expect: {G: {Section: a/L3, Moving: no}}, within: 5min}
      - {fault: occupied, on: a/L1}
      - {wait: 40s}
      - {command: FreeKey, on: a/Cava, refused: EQP-3}

  - name: The block is not reversed while a siding is open
    rules: [EQP-3, DEG-5]
    steps:
      - {fault: occupied, on: a/L2}
      - {command: Unseal, on: Est/Block-I}
      - {command: DeclareFailed, on: Est/Block-I, with: {NoTrainOnTrack: yes, Reason: L2}}
      - {command: FreeKey, on: a/Cava}
      - {command: ReverseBlock, on: Est/Block-I, with: {LineClear: yes, Reason: R1, Authorisation: M40}, refused: DEG-5}
