# A failed section where the train itself commands closure: in L2 going up, and in L4 going down.
format: 1
plant: plants/barriers-own.yaml
scenarios:
  - name: With the commanding section failed, the departure closes the crossings
    rules: [DEG-4, PLA-1]
    steps:
      - &fail {fault: occupied, on: a/L2}
      - &unseal {command: Unseal, on: Ovest/Block-I}
      - &declare {command: DeclareFailed, on: Ovest/Block-I, with: &empty {NoTrainOnTrack: yes, Reason: it has failed}}
      - &open {expect: {a/PL1: {Open: yes}, a/PL2: {Open: yes}, a/X1: {AtStop: yes}}, within: 30s}
      - &train {train: R1, at: Ovest/S}
      - &lock {command: LockRoute, on: Ovest/S-I}
      - &closed {expect: {a/PL1: {Closed: yes}, a/PL2: {Closed: yes}}, within: 30s}
      - &go {order: pass_signal, to: R1}
      - &hidden {expect: {R1: {Section: a/L2}}, within: 3min}
      - {order: stop, to: R1}
      - {expect: {a/L1: {Occupied: no}}, within: 1min}
      - {expect: {a/PL1: {Closed: yes, Announced: yes}, a/X1: {AtStop: no}}, for: 1min}
      - {order: go, to: R1}
      - {expect: {R1: {Section: a/L5, CrossedOpen: no}}, within: 5min}
      - *open

  - name: The first of two trains does not open the road before the second
    rules: [DEG-4, PLA-3]
    steps:
      - *fail
      - *unseal
      - *declare
      - *train
      - *lock
      - *closed
      - *go
      - *hidden
      - {order: stop, to: R1}
      - {wait: 1min}
      - {train: R2, at: Ovest/S, speed: 30}
      - *lock
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: a/L1}}, within: 1min}
      - {order: go, to: R1}
      - {expect: {R2: {Section: a/L2}}, within: 3min}
      - {wait: 40s}
      - {order: stop, to: R2}
      - {expect: {R1: {Section: a/L5}, a/L1: {Occupied: no}, a/L3: {Occupied: no}}, within: 3min}
      - {expect: {a/PL1: {Closed: yes}}, for: 1min}

  - name: Where the failure lies beyond the road, it opens behind the last of two trains
    rules: [DEG-4, PLA-3]
    steps:
      - {fault: occupied, on: a/L5}
      - *unseal
      - *declare
      - *train
      - *lock
      - *closed
      - *go
      - *hidden
      - {train: R2, at: Ovest/S, speed: 60}
      - *lock
      - {order: pass_signal, to: R2}
      - {expect: {R1: {Section: a/L5}}, within: 5min}
      - {order: withdraw, to: R1}
      - {expect: {R2: {Section: a/L4}}, within: 5min}
      - {expect: {a/PL1: {Open: yes}, R2: {CrossedOpen: no}}, within: 50s}

  - name: An order closes them too where the failure is not declared
    rules: [DEG-2, PLA-1]
    steps:
      - {fault: occupied, on: a/L5}
      - {expect: {a/PL1: {Open: yes}}, for: 20s}
      - *lock
      - *closed

  - name: An order for a failed signal leaves closure to the train
    rules: [DEG-2, PLA-1]
    steps:
      - *train
      - *lock
      - *go
      - {expect: {R1: {Section: a/L1}}, within: 1min}
      - {expect: {a/PL1: {Open: yes}}, for: 15s}

  - name: A reversal ends the excuse of the train that last passed the road
    rules: [DEG-5, PLA-3]
    steps:
      - *train
      - {command: SetRoute, on: Ovest/S-I}
      - {command: SetRoute, on: Est/H-I}
      - {expect: {R1: {Section: a/L4}}, within: 5min}
      - {fault: occupied, on: a/L4}
      - {expect: {R1: {Section: Est/I, Moving: no}, a/PL2: {Open: yes}}, within: 5min}
      - *unseal
      - {command: Unseal, on: Est/Block-I}
      - together:
          - {command: ReverseBlock, on: Ovest/Block-I, with: &clear {LineClear: yes, Reason: R2}}
          - {command: ReverseBlock, on: Est/Block-I, with: *clear}
      - *closed

  - name: A departure that is taken back lets the road open, although the signal had cleared for it
    rules: [DEG-4, PLA-3]
    steps:
      - *fail
      - *unseal
      - *declare
      - *open
      - *lock
      - *closed
      - {wait: 5s}
      - {command: Cancel, on: Ovest/S-I}
      - *open

  - name: A train that never reached the road is given up by a new declaration and T1 PLL
    rules: [DEG-4, PLA-9]
    steps:
      - *fail
      - *unseal
      - *declare
      - *train
      - *lock
      - *go
      - *hidden
      - {order: stop, to: R1}
      - {wait: 5min}
      - {order: withdraw, to: R1}
      - *declare
      - {expect: {a/PL1: {Closed: yes}}, for: 10s}
      - {command: Unseal, on: Ovest/T1PLL-I}
      - {command: T1PLL, on: Ovest/T1PLL-I, with: *empty}
      - {expect: {a/PL1: {Open: yes}}, within: 6min}
      - {command: LockRoute, on: Ovest/S-I}
      - *closed
      - {command: Cancel, on: Ovest/S-I}
      - {expect: {a/PL1: {Open: yes}}, within: 30s}

  - name: The road opens behind each train, although the block never saw the one before leave
    rules: [DEG-4, PLA-3]
    steps:
      - *fail
      - *unseal
      - *declare
      - *train
      - *lock
      - *go
      - &past {expect: {R1: {Section: a/L5}, a/L4: {Occupied: no}}, within: 8min}
      - {order: withdraw, to: R1}
      - *open
      - {train: R2, at: Ovest/S}
      - *lock
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: a/L5, CrossedOpen: no}}, within: 8min}
      - *open

  - name: A signalled train ahead does not open the road before one that follows on an order
    rules: [DEG-2, PLA-3]
    steps:
      - *train
      - {command: SetRoute, on: Ovest/S-I}
      - *hidden
      - {order: stop, to: R1}
      - {train: R2, at: Ovest/S, speed: 30}
      - {wait: 15s}
      - *lock
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: a/L1}, Ovest/S-I: {State: Free}}, within: 2min}
      - {order: stop, to: R2}
      - {order: go, to: R1}
      - *past
      - {expect: {a/PL1: {Closed: yes}}, for: 20s}
      - {fault: no_shunt, on: a/L1}
      - {expect: {a/PL1: {Closed: yes}}, for: 30s}

  - name: An arrival out of the failed section is not taken for a departure
    rules: [DEG-4, PLA-1]
    steps:
      - {fault: occupied, on: a/L4}
      - *unseal
      - *declare
      - *train
      - *lock
      - {command: SetRoute, on: Est/H-I}
      - *go
      - {expect: {R1: {Section: Est/I, Moving: no}}, within: 8min}
      - *open

  - name: The key serves one use in a scan, and a reversal forgets the train that was hidden
    rules: [DEG-5, GEN-6]
    steps:
      - {fault: occupied, on: a/L5}
      - *train
      - *lock
      - {command: SetRoute, on: Est/H-I}
      - *go
      - *past
      - {order: withdraw, to: R1}
      - *unseal
      - {command: Unseal, on: Est/Block-I}
      - {command: ReverseBlock, on: Ovest/Block-I, with: *clear}
      - {command: ReverseBlock, on: Est/Block-I, with: *clear}
      - {mend: occupied, on: a/L5}
      - {expect: {a/Blocks/1: {TrainLost: no}}, for: 10s}
      - *fail
      - together:
          - *declare
          - {command: ReverseBlock, on: Ovest/Block-I, with: *clear, refused: GEN-6}
