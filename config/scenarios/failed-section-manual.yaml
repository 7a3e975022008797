# Manual block with a failed section, and with a siding.
format: 1
plant: plants/manual-siding.yaml
scenarios:
  - name: A departure locked at stop takes the line and calls the keeper, with no consent
    rules: [DEG-2, BLK-3, ATT-1]
    steps:
      - &fail {fault: occupied, on: a/L2}
      - {train: R1, at: Ovest/S}
      - {command: LockRoute, on: Ovest/S-I}
      - expect: {a/Blocks/1: {Direction: Up}, a/PL1: {Announced: yes}}
      - {expect: {a/PL1: {Closed: yes}}, within: 2min}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: a/L2}, Ovest/S-I: {State: Free}}, within: 3min}
      - {command: LockRoute, on: Est/S-I, refused: DEG-5}

  - name: A consent that the failure left standing is released once it is declared
    rules: [DEG-4, DEG-5, BLK-3]
    steps:
      - &ask {command: Mr, on: Ovest/Mr-I}
      - &grant {command: Mc, on: Est/Mc-I}
      - *fail
      - {command: Unseal, on: Est/Mc-I}
      - {command: Unseal, on: Est/Block-I}
      - {command: Unseal, on: Ovest/Block-I}
      - {command: ReleaseMc, on: Est/Mc-I, with: &empty {NoTrainOnTrack: yes, Reason: L2}, refused: BLK-3}
      - {command: ReverseBlock, on: Est/Block-I, with: &clear {LineClear: yes, Reason: R2}, refused: DEG-5}
      - {command: DeclareFailed, on: Est/Block-I, with: *empty}
      - {command: LockRoute, on: Est/S-I, refused: BLK-1}
      - {command: ReleaseMc, on: Est/Mc-I, with: *empty}
      - {command: ReverseBlock, on: Est/Block-I, with: *clear}
      - {command: ReverseBlock, on: Ovest/Block-I, with: *clear}
      - {command: LockRoute, on: Est/S-I}

  - name: A train that is locked into the siding gives up its consent
    rules: [EQP-3, BLK-3]
    steps:
      - {train: G, at: Ovest/S}
      - {order: stop_at, to: G, at: a/Cava}
      - *ask
      - *grant
      - {command: FreeKey, on: a/Cava, refused: EQP-3}
      - {command: SetRoute, on: Ovest/S-I}
      - {expect: {G: {Section: a/L2, Moving: no}}, within: 5min}
      - {wait: 35s}
      - {command: FreeKey, on: a/Cava}
      - {shunter: take_key, at: a/Cava}
      - {shunter: throw_reverse, at: a/Cava}
      - {wait: 5s}
      - {order: go, to: G}
      - {expect: {G: {Inside: yes, Moving: no}}, within: 2min}
      - {shunter: throw_normal, at: a/Cava}
      - {wait: 5s}
      - {shunter: return_key, at: a/Cava}
      - {command: LockIn, on: a/Cava, with: {TrainInside: yes}}
      - expect: {Est/Mc-I: {Instrument: Free}}
      - {command: HoldBlock, on: a/Cava, with: {Down: yes, OnSightOrder: yes}}
      - {command: Mr, on: Ovest/Mr-I, refused: EQP-3}
      - expect: {a/Blocks/1: {Direction: Down}}
