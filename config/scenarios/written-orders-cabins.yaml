# Routes that are locked at stop, at a station with cabins that can be switched out.
format: 1
plant: ../manual.yaml
scenarios:
  - name: A cabin locks a route at stop only on the consent, which serves one train
    rules: [DEG-2, ACE-13]
    steps:
      - {fault: occupied, on: Ceva/11}
      - {fault: occupied, on: Ceva/I}
      - {train: R1, at: Ceva/H1}
      - {command: LockRoute, on: Ceva/H1-S1, refused: ACE-13}
      - {command: Give, on: Ceva/west-arrival}
      - {command: LockRoute, on: Ceva/H1-S1}
      - {order: pass_signal, to: R1}
      - {expect: {R1: {Section: Ceva/I, Moving: no}, Ceva/west-arrival: {Given: yes}}, within: 2min}
      - {command: Unseal, on: Ceva/Release}
      - {command: ReleasePassed, on: Ceva/H1-S1, with: {TrainHasPassed: yes, Reason: Two failures}}
      - {expect: {Ceva/west-arrival: {Given: no, Lever: yes}}, within: 100ms}

  - name: A consent that is withdrawn shows at the signal
    rules: [DEG-2, ACE-13]
    steps:
      - {command: Give, on: Ceva/west-arrival}
      - {command: LockRoute, on: Ceva/H1-S1}
      - {command: Withdraw, on: Ceva/west-arrival}
      - {expect: {Ceva/H1: {UnprovedOther: yes}}}

  - name: A station with a route locked at stop cannot be switched out, nor lock one while it is out
    rules: [DEG-2, ACE-7]
    steps:
      - {command: SwitchOut, on: Bagnasco/SwitchOut}
      - {command: LockRoute, on: Bagnasco/H1-S1, refused: ACE-7}
      - {command: SwitchIn, on: Bagnasco/SwitchOut}
      - {command: LockRoute, on: Bagnasco/H1-S1}
      - {command: SwitchOut, on: Bagnasco/SwitchOut, refused: ACE-7}
