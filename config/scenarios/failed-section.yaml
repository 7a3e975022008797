# A line section that has failed occupied, where the starting signals protect the crossings.
format: 1
plant: ../line.yaml
scenarios:
  - name: A declared section lets the barriers rise, and still bars the signals
    rules: [DEG-4, GEN-6]
    steps:
      - &fail {fault: occupied, on: Alba-Bra/L2}
      - &closed {expect: {Alba-Bra/PL2: {Closed: yes}}, within: 30s}
      - {command: DeclareFailed, on: Alba/Block-toBra, with: &empty {NoTrainOnTrack: yes, Reason: L2 has failed}, refused: GEN-6}
      - &unseal {command: Unseal, on: Alba/Block-toBra}
      - {command: DeclareFailed, on: Alba/Block-toBra, with: {Reason: L2 has failed}, refused: DEG-4}
      - &declare {command: DeclareFailed, on: Alba/Block-toBra, with: *empty}
      - expect: {Alba-Bra/L2: {DeclaredFailed: yes}, Alba-Bra/L1: {DeclaredFailed: no}, Alba/Block-toBra: {Uses: 1}}
      - &open {expect: {Alba-Bra/PL1: {Open: yes}, Alba-Bra/PL2: {Open: yes}, Alba-Bra/PL3: {Open: yes}}, within: 30s}
      - expect: {Alba-Bra/Blocks/1: {Clear: no}}
      - {command: SetRoute, on: Alba/S1-toBra, refused: DEG-4}

  - name: It is refused with nothing occupied, or with a departure set
    rules: [DEG-4]
    steps:
      - *unseal
      - {command: DeclareFailed, on: Alba/Block-toBra, with: *empty, refused: DEG-4}
      - {command: SetRoute, on: Bra/S3-toAlba}
      - *fail
      - {command: DeclareFailed, on: Alba/Block-toBra, with: *empty, refused: DEG-4, because_of: Bra/S3-toAlba}

  - name: Each train closes the crossings, holds them while hidden, and bars an opposing departure
    rules: [DEG-4, DEG-2, PLA-3]
    steps:
      - *fail
      - *unseal
      - *declare
      - *open
      - &train {train: R1, at: Alba/S1}
      - &lock {command: LockRoute, on: Alba/S1-toBra}
      - &all-closed {expect: {Alba-Bra/PL1: {Closed: yes}, Alba-Bra/PL2: {Closed: yes}, Alba-Bra/PL3: {Closed: yes}}, within: 30s}
      - &go {order: pass_signal, to: R1}
      - {expect: {R1: {Section: Alba-Bra/L2}}, within: 3min}
      - {order: stop, to: R1}
      - {expect: {Alba-Bra/L1: {Occupied: no}, Alba-Bra/PL1: {Open: yes}}, within: 1min}
      - {expect: {Alba-Bra/PL3: {Closed: yes}}, for: 1min}
      - {command: LockRoute, on: Bra/S4-toAlba, refused: DEG-5}

  - name: The barriers rise behind each of two trains, and the mend ends it all
    rules: [DEG-4]
    steps:
      - *fail
      - *unseal
      - *declare
      - *train
      - *lock
      - *all-closed
      - {command: LockRoute, on: Bra/H1-S1}
      - *go
      - {expect: {R1: {Section: Alba-Bra/L3}}, within: 3min}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: Bra/I, Moving: no, CrossedOpen: no}}, within: 3min}
      - *open
      - {order: withdraw, to: R1}
      - {train: R2, at: Alba/S1}
      - *lock
      - *all-closed
      - {order: pass_signal, to: R2}
      - {expect: {R2: {Section: Alba-Bra/L3}}, within: 3min}
      - {wait: 1min}
      - {expect: {Alba-Bra/PL1: {Open: yes}, Alba-Bra/PL2: {Open: yes}, R2: {CrossedOpen: no}}}
      - &mend {mend: occupied, on: Alba-Bra/L2}
      - {expect: {Alba-Bra/L2: {DeclaredFailed: no}}, within: 10s}

  - name: A section that flickers clear stays declared
    rules: [DEG-4]
    steps:
      - *fail
      - *unseal
      - *declare
      - *mend
      - {wait: 1s}
      - *fail
      - {expect: {Alba-Bra/L2: {DeclaredFailed: yes}}, for: 10s}
      - *mend
      - {wait: 10s}
      - {command: SetRoute, on: Alba/S1-toBra}
      - {expect: {Alba/S1: {AtStop: no}}, within: 30s}

  - name: A second failure holds the barriers until it too is declared
    rules: [DEG-4]
    steps:
      - *fail
      - *unseal
      - *declare
      - *open
      - {fault: occupied, on: Alba-Bra/L3}
      - {expect: {Alba-Bra/PL3: {Closed: yes}, Alba-Bra/L3: {DeclaredFailed: no}}, within: 30s}
      - *declare
      - *open

  - name: T1 PLL works once the section is declared
    rules: [DEG-4, PLA-9]
    steps:
      - *fail
      - *lock
      - {fault: occupied, on: Alba/12}
      - {wait: 1s}
      - {mend: occupied, on: Alba/12}
      - {command: Unseal, on: Alba/Release}
      - {command: Release, on: Alba/S1-toBra, with: {Reason: no train}}
      - {wait: 6min}
      - {command: Unseal, on: Alba/T1PLL-toBra}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: *empty, refused: PLA-9, because_of: Alba-Bra/L2}
      - *unseal
      - *declare
      - {expect: {Alba-Bra/PL2: {Closed: yes}}, for: 20s}
      - {command: T1PLL, on: Alba/T1PLL-toBra, with: *empty}
      - *open

  - name: A train that leaves with no route into the failed first section is announced
    rules: [DEG-4, PLA-1]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Cancel, on: Bra/S3-toAlba}
      - {fault: occupied, on: Alba-Bra/L1}
      - *unseal
      - *declare
      - *open
      - {train: R1, at: Alba/S1, speed: 30}
      - *go
      - {expect: {Alba-Bra/PL1: {Announced: yes}, Alba-Bra/PL3: {Announced: yes}}, within: 30s}

  - name: Such a train bars an order against it, although the direction was never its own
    rules: [DEG-2, BLK-1]
    steps:
      - {command: SetRoute, on: Bra/S3-toAlba}
      - {command: Cancel, on: Bra/S3-toAlba}
      - *fail
      - *unseal
      - *declare
      - {train: R1, at: Alba/S1, speed: 30}
      - {order: caution, to: R1}
      - {expect: {R1: {Section: Alba-Bra/L2}, Alba-Bra/L1: {Occupied: no}}, within: 5min}
      - {command: LockRoute, on: Bra/S3-toAlba, refused: BLK-1, because_of: Alba-Bra/Blocks/1}
      - {order: withdraw, to: R1}
      - *declare
      - {command: LockRoute, on: Bra/S3-toAlba}

  - name: Where the station's last section has failed too, the route itself announces the train
    rules: [DEG-4, DEG-2]
    steps:
      - {fault: occupied, on: Alba-Bra/L1}
      - {fault: occupied, on: Alba/12}
      - *unseal
      - *declare
      - *open
      - *lock
      - {command: Unseal, on: Alba/Release}
      - {command: ReleasePassed, on: Alba/S1-toBra, with: {TrainHasPassed: yes, Reason: it has left}}
      - *all-closed
      - {expect: {Alba-Bra/PL1: {Closed: yes}}, for: 1min}

  - name: The block is reversed over it only by both stations
    rules: [DEG-5, BLK-1]
    steps:
      - &set-up {command: SetRoute, on: Alba/S1-toBra}
      - &cancel {command: Cancel, on: Alba/S1-toBra}
      - *fail
      - {command: LockRoute, on: Bra/S3-toAlba, refused: DEG-5, because_of: Alba-Bra/L2}
      - *unseal
      - &unseal-bra {command: Unseal, on: Bra/Block-toAlba}
      - {command: ReverseBlock, on: Bra/Block-toAlba, with: {Reason: R2}, refused: DEG-5}
      - &bra {command: ReverseBlock, on: Bra/Block-toAlba, with: &clear {LineClear: yes, Reason: R2}}
      - *bra
      - {expect: {Alba-Bra/Blocks/1: {Direction: Up}, Bra/Block-toAlba: {LineDeclaredClear: yes}}, for: 1min}
      - &alba {command: ReverseBlock, on: Alba/Block-toBra, with: *clear}
      - expect: {Alba-Bra/Blocks/1: {Direction: Down}}
      - *alba
      - {expect: {Alba-Bra/Blocks/1: {Direction: Down}, Bra/Block-toAlba: {LineDeclaredClear: no}}, for: 1s}
      - {command: LockRoute, on: Alba/S1-toBra, refused: DEG-5}
      - {command: LockRoute, on: Bra/S3-toAlba}

  - name: One station's word is not kept for later
    rules: [DEG-5, GEN-5]
    steps:
      - *set-up
      - *cancel
      - *fail
      - *unseal
      - *unseal-bra
      - *bra
      - &void {expect: {Bra/Block-toAlba: {LineDeclaredClear: no}}, within: 121s}
      - *bra
      - {command: Reseal, on: Bra/Block-toAlba}
      - &void-now {expect: {Bra/Block-toAlba: {LineDeclaredClear: no}}}
      - *unseal-bra
      - *bra
      - {fault: occupied, on: Alba-Bra/L1}
      - *void-now
      - *bra
      - {fault: occupied, on: Bra/11}
      - *void-now
      - *bra
      - *lock
      - *void-now
      - {command: ReverseBlock, on: Alba/Block-toBra, with: *clear, refused: DEG-5, because_of: Alba/S1-toBra}

  - name: Nor does it outlast the fault
    rules: [DEG-5, GEN-5]
    steps:
      - *set-up
      - *cancel
      - *fail
      - *unseal-bra
      - *bra
      - *mend
      - {expect: {Bra/Block-toAlba: {LineDeclaredClear: no}}, within: 10s}
      - {command: ReverseBlock, on: Bra/Block-toAlba, with: *clear, refused: DEG-5}

  - name: A line with no direction needs no reversal, but a train known to be on it bars the order
    rules: [DEG-5, DEG-2, BLK-1]
    steps:
      - {fault: occupied, on: Alba-Bra/L3}
      - *unseal
      - {command: ReverseBlock, on: Alba/Block-toBra, with: *clear, refused: DEG-5}
      - {train: R1, at: Alba/S1, speed: 30}
      - *go
      - {expect: {R1: {Section: Alba-Bra/L1}}, within: 1min}
      - {wait: 1s}
      - {command: LockRoute, on: Bra/S3-toAlba, refused: BLK-1, because_of: Alba-Bra/Blocks/1}

  - name: An order that is taken back announces no train
    rules: [DEG-4, PLA-3]
    steps:
      - {fault: occupied, on: Alba-Bra/L1}
      - *unseal
      - *declare
      - *lock
      - *all-closed
      - *cancel
      - *open
