# The quarry siding Cava, on the open line in section L2. Crossing PL1 lies up the line from it.
format: 1
plant: plants/line-siding.yaml
scenarios:
  - name: With the line clear its key is freed, and closes the block until it is back
    rules: [EQP-3]
    steps:
      - {shunter: take_key, at: a/Cava, refused: yes}
      - {command: ReturnKey, on: a/Cava, refused: EQP-3}
      - &free {command: FreeKey, on: a/Cava}
      - {command: SetRoute, on: Ovest/S-I, refused: EQP-3, because_of: a/Cava}
      - {command: LockRoute, on: Est/S-I, refused: EQP-3, because_of: a/Cava}
      - &take {shunter: take_key, at: a/Cava}
      - expect: {a/Cava: {State: KeyOut, KeyMissing: no}}
      - {command: ReturnKey, on: a/Cava, refused: EQP-3}
      - &put-back {shunter: return_key, at: a/Cava}
      - {fault: occupied, on: a/L2}
      - {command: ReturnKey, on: a/Cava, refused: EQP-3, because_of: a/L2}
      - {mend: occupied, on: a/L2}
      - {wait: 5s}
      - &return {command: ReturnKey, on: a/Cava}
      - &send {command: SetRoute, on: Ovest/S-I}
      - {command: FreeKey, on: a/Cava, refused: EQP-3, because_of: Ovest/S-I}
      - {expect: {Ovest/S: {AtStop: no}}, within: 30s}

  - name: It is not freed for a train that is elsewhere, nor for a fault
    rules: [EQP-3]
    steps:
      - {fault: occupied, on: a/L2}
      - {wait: 40s}
      - &not-freed {command: FreeKey, on: a/Cava, refused: EQP-3}
      - {mend: occupied, on: a/L2}
      - {wait: 5s}
      - &train {train: G, at: Ovest/S}
      - *send
      - {expect: {G: {Section: a/L3, Moving: no}}, within: 5min}
      - {wait: 40s}
      - *not-freed

  - name: A train calls at it and goes on
    rules: [EQP-3]
    steps:
      - *train
      - &call {order: stop_at, to: G, at: a/Cava}
      - *send
      - {expect: {a/L2: {Occupied: yes}, a/L1: {Occupied: no}}, within: 3min}
      - *not-freed
      - {wait: 40s}
      - *free
      - *take
      - *put-back
      - {command: LockIn, on: a/Cava, with: &inside {TrainInside: yes}, refused: EQP-3, because_of: a/L2}
      - *return
      - {command: SetRoute, on: Est/H-I}
      - &go {order: go, to: G}
      - {expect: {G: {Section: Est/I, CrossedOpen: no}}, within: 3min}

  - name: A train locked inside frees the line, and comes out only with the block held for it
    rules: [EQP-3]
    steps:
      - *train
      - *call
      - *send
      - {expect: {G: {Section: a/L2, Moving: no}}, within: 3min}
      - {wait: 35s}
      - *free
      - *take
      - &reverse {shunter: throw_reverse, at: a/Cava}
      - {wait: 5s}
      - *go
      - {expect: {G: {Inside: yes, Moving: no}}, within: 2min}
      - &normal {shunter: throw_normal, at: a/Cava}
      - {expect: {a/Blocks/1: {TrainLost: no}, a/PL1: {Closed: yes}}, for: 5s}
      - {command: LockIn, on: a/Cava, with: *inside, refused: EQP-3}
      - *put-back
      - {command: ReturnKey, on: a/Cava, refused: EQP-3}
      - {command: LockIn, on: a/Cava, refused: EQP-3}
      - &lock-in {command: LockIn, on: a/Cava, with: *inside}
      - {expect: {a/PL1: {Open: yes}, a/Cava: {TrainInside: yes, State: Locked}}, within: 30s}
      - *not-freed
      - {command: SetRoute, on: Ovest/S-I}
      - {command: HoldBlock, on: a/Cava, with: &down {Down: yes, OnSightOrder: yes}, refused: EQP-3}
      - {command: Cancel, on: Ovest/S-I}
      - {command: HoldBlock, on: a/Cava, with: {OnSightOrder: yes}, refused: EQP-3}
      - {command: HoldBlock, on: a/Cava, with: {Up: yes, Down: yes, OnSightOrder: yes}, refused: EQP-3}
      - {command: HoldBlock, on: a/Cava, with: {Down: yes}, refused: EQP-3}
      - {command: HoldBlock, on: a/Cava, with: *down}
      - expect: {a/Blocks/1: {Direction: Down}, a/Cava: {Held: Down}}
      - {command: LockRoute, on: Est/S-I, refused: EQP-3}
      - *free
      - *take
      - *reverse
      - {wait: 5s}
      - {order: reverse, to: G}
      - {expect: {G: {Section: a/L1, Moving: no}}, within: 5min}
      - *normal
      - {wait: 5s}
      - *put-back
      - *return
      - expect: {a/Cava: {TrainInside: no, Held: None}}
      - {command: SetRoute, on: Ovest/S-I, refused: BLK-1}
      - {command: SetRoute, on: Ovest/H-I}
      - {expect: {G: {Section: Ovest/I}, a/Blocks/1: {Clear: yes, TrainLost: no}, a/PL1: {Open: yes}}, within: 3min}

  - name: Holding the block announces the train to the crossing ahead, until it is locked in again
    rules: [EQP-3, PLA-1]
    steps:
      - {command: HoldBlock, on: a/Cava, with: {Up: yes, OnSightOrder: yes}}
      - {expect: {a/PL1: {Closed: yes, Announced: yes}}, within: 30s}
      - {command: ReturnKey, on: a/Cava, refused: EQP-3}
      - *lock-in
      - {expect: {a/PL1: {Open: yes}, a/Blocks/1: {TrainLost: no}}, within: 30s}

  - name: A train that came out and lost its shunt is remembered
    rules: [EQP-3, BLK-1]
    steps:
      - {train: G, inside: a/Cava}
      - {command: HoldBlock, on: a/Cava, with: *down}
      - *free
      - *take
      - *reverse
      - {expect: {G: {Section: a/L1, Moving: no}}, within: 5min}
      - *normal
      - {wait: 5s}
      - *put-back
      - *return
      - {fault: no_shunt, on: a/L1}
      - {expect: {a/Blocks/1: {TrainLost: yes}}, within: 10s}
      - {command: LockRoute, on: Ovest/S-I, refused: BLK-1}
      - {command: HoldBlock, on: a/Cava, with: *down, refused: EQP-3}

  - name: A key that does not show stops the signals, and a written order still runs
    rules: [EQP-3, DEG-2]
    steps:
      - *send
      - {expect: {Ovest/S: {AtStop: no}}, within: 30s}
      - {fault: no_detection, on: a/Cava}
      - expect: {Ovest/S: {AtStop: yes}, a/Cava: {KeyMissing: yes}}
      - {command: SetRoute, on: Ovest/S-I, refused: EQP-3}
      - {command: LockRoute, on: Ovest/S-I}
      - expect: {Ovest/S: {UnprovedPoints: yes, UnprovedOther: no}}

  - name: Over a failed section the block is held only the way that it lies
    rules: [EQP-3, DEG-5]
    steps:
      - *send
      - {command: Cancel, on: Ovest/S-I}
      - {fault: occupied, on: a/L1}
      - {command: HoldBlock, on: a/Cava, with: &up {Up: yes, OnSightOrder: yes}, refused: EQP-3, because_of: a/L1}
      - {command: Unseal, on: Est/Block-I}
      - {command: DeclareFailed, on: Est/Block-I, with: {NoTrainOnTrack: yes, Reason: L1}}
      - {command: HoldBlock, on: a/Cava, with: *down, refused: EQP-3}
      - {command: HoldBlock, on: a/Cava, with: *up}
