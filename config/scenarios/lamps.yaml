# Signals that are wired lamp by lamp. The simulator reports any aspect that a failed lamp improves.
format: 1
plant: plants/lamps.yaml
scenarios:
  - name: Each aspect is detected from its lamps, and followed by the signal before
    rules: [EQP-5, RTE-7]
    steps:
      - {expect: {Riva/H: {Detected: R}, Riva/A: {Detected: G}, Riva/D: {Detected: R}}}
      - &straight {command: SetRoute, on: Riva/H-S1}
      - {expect: {Riva/H: {Detected: G}, Riva/A: {Detected: V}}, within: 1s, for: 3s}
      - &onward {command: SetRoute, on: Riva/S1-I}
      - &green {expect: {Riva/H: {Detected: V, AspectFailed: no}}, within: 1s, for: 3s}
      - {train: R1, at: Riva/H}
      - {expect: {R1: {Section: Riva/11}, Riva/H: {Detected: R}, Riva/A: {Detected: G}}, within: 30s}

  - name: R/V with no red is dark, and not V
    rules: [EQP-5]
    steps:
      - &loop {command: SetRoute, on: Riva/H-S2}
      - {command: SetRoute, on: Riva/S2-II}
      - {expect: {Riva/H: {Detected: R/V}, Riva/A: {Detected: G/V 30}}, within: 10s, for: 3s}
      - {fault: red_out, on: Riva/H}
      - {expect: {Riva/H: {Detected: Dark}, Riva/A: {Detected: G}}, within: 300ms, for: 3s}
      - {expect: {Riva/H: {RedLampFailed: yes, AspectFailed: yes, Repeater: Dark}}}
      - {mend: red_out, on: Riva/H}
      - {expect: {Riva/H: {Detected: R}}, within: 300ms, for: 3s}
      - {command: Stop, on: Riva/H}
      - *loop
      - {expect: {Riva/H: {Detected: R/V, RedLampFailed: no}}, within: 1s}

  - name: R/G with no red is dark too
    rules: [EQP-5]
    steps:
      - {fault: red_out, on: Riva/H}
      - *loop
      - {expect: {Riva/H: {Detected: Dark}, Riva/A: {Detected: G}}, for: 10s}
      - {mend: red_out, on: Riva/H}
      - {expect: {Riva/H: {Detected: R}}, within: 300ms, for: 3s}

  - name: R/V with no green is R/G
    rules: [EQP-5]
    steps:
      - {fault: green_out, on: Riva/H}
      - *loop
      - {command: SetRoute, on: Riva/S2-II}
      - {expect: {Riva/H: {Aspect: R/V, Detected: R/G}}, within: 15s, for: 3s}

  - name: A distant signal with no yellow can still show green
    rules: [EQP-5]
    steps:
      - {fault: yellow_out, on: Riva/A}
      - *straight
      - {expect: {Riva/A: {Detected: V}}, within: 1s, for: 5s}

  - name: Green gives way to yellow
    rules: [EQP-5]
    steps:
      - *straight
      - *onward
      - *green
      - {fault: green_out, on: Riva/H}
      - {expect: {Riva/H: {Detected: G, GreenLampFailed: yes}, Riva/A: {Detected: G}}, within: 3s, for: 5s}
      - {mend: green_out, on: Riva/H}
      - {expect: {Riva/H: {Detected: G}}, for: 3s}

  - name: Yellow gives way to red
    rules: [EQP-5]
    steps:
      - {fault: yellow_out, on: Riva/H}
      - {train: R1, at: Riva/H}
      - *straight
      - {expect: {Riva/H: {Detected: R, YellowLampFailed: yes}, R1: {Moving: no}}, within: 3s, for: 10s}

  - name: G/V with no yellow is dark, and not V
    rules: [EQP-5]
    steps:
      - *loop
      - {expect: {Riva/A: {Detected: G/V 30}}, within: 10s}
      - &no-yellow {fault: yellow_out, on: Riva/A}
      - &dark {expect: {Riva/A: {Detected: Dark, YellowLampFailed: yes}}, within: 4s, for: 5s}

  - name: Lamps that flash together are detected all the time, until the yellow fails
    rules: [EQP-5]
    steps:
      - {command: SetRoute, on: Riva/H-S3}
      - {expect: {Riva/A: {Detected: G/V 60, AspectFailed: no}}, within: 10s, for: 10s}
      - *no-yellow
      - *dark

  - name: Lamps that flash in turn are detected all the time, until the yellow fails
    rules: [EQP-5]
    steps:
      - &fast {command: SetRoute, on: Riva/H-S4}
      - &in-turn {expect: {Riva/A: {Detected: G/V 100, AspectFailed: no}}, within: 10s, for: 10s}
      - *no-yellow
      - *dark

  - name: A flashing aspect with no green is a steady yellow
    rules: [EQP-5]
    steps:
      - *fast
      - *in-turn
      - {fault: green_out, on: Riva/A}
      - {expect: {Riva/A: {Detected: G, GreenLampFailed: yes}}, within: 4s, for: 5s}

  - name: A dark starting signal holds the home signal, and a dark home signal the distant
    rules: [EQP-5, ACE-6]
    steps:
      - {fault: red_out, on: Riva/S1}
      - {expect: {Riva/S1: {RedLampFailed: yes}}, within: 3s}
      - *straight
      - {expect: {Riva/H: {AtStop: yes, Reason: S1}}, for: 3s}
      - {mend: red_out, on: Riva/S1}
      - {expect: {Riva/S1: {RedLampFailed: no, AspectFailed: no}}, within: 1s}
      - *straight
      - {expect: {Riva/A: {Detected: V}}, within: 1s}
      - {fault: lights_out, on: Riva/H}
      - {expect: {Riva/A: {Detected: G}}, within: 300ms, for: 3s}

  - name: A dwarf with no white shows red again
    rules: [EQP-5]
    steps:
      - {command: SetRoute, on: Riva/D-IV}
      - {expect: {Riva/D: {Detected: Shunt}}, within: 1s}
      - {fault: white_out, on: Riva/D}
      - {expect: {Riva/D: {Detected: R, WhiteLampFailed: yes}}, within: 3s, for: 3s}
