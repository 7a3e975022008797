# The station crossings PLA, which is automatic, and PLB, which has a keeper.
format: 1
plant: ../attended.yaml
scenarios:
  - name: It stays closed until that is withdrawn, whatever the routes do
    rules: [DEG-3]
    steps:
      - {command: WithdrawClosure, on: Dogliani/PLA, refused: DEG-3}
      - &close {command: CloseByHand, on: Dogliani/PLA}
      - expect: {Dogliani/PLA: {State: Warning, ClosedByHand: yes}}
      - {command: CloseByHand, on: Dogliani/PLA, refused: DEG-3}
      - &route {command: SetRoute, on: Dogliani/H-I}
      - &cancel {command: Cancel, on: Dogliani/H-I}
      - &closed {expect: {Dogliani/PLA: {Closed: yes}}, within: 30s, for: 30s}
      - &withdraw {command: WithdrawClosure, on: Dogliani/PLA}
      - {expect: {Dogliani/PLA: {Open: yes, ClosedByHand: no}}, within: 30s}

  - name: Withdrawing it does not open the road before a route
    rules: [DEG-3, PRO-3]
    steps:
      - *close
      - *route
      - *withdraw
      - *closed

  - name: Where a keeper works it, he is called
    rules: [DEG-3]
    steps:
      - {command: CloseByHand, on: Farigliano/PLB}
      - expect: {Farigliano/PLB: {KeeperBell: yes}}
      - {expect: {Farigliano/PLB: {Closed: yes}}, within: 2min, for: 30s}
      - {command: WithdrawClosure, on: Farigliano/PLB}
      - {expect: {Farigliano/PLB: {Open: yes}}, within: 2min}
