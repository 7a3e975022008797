# A single track with axle counters. L1 has an evaluator, and L2 gives raw counts.
format: 1
plant: axle-counters
speed: 80
practice: {longest_train: 150}
stations:
  Ovest:
    tracks:
      I: {from: buffer, sections: [I: 300, 11: 150]}
    signals:
      S: {kind: starting, track: I,   at: 275, direction: up}
      H: {kind: home,     track: a/1, at: 25,  direction: down}
  Est:
    tracks:
      I: {to: buffer, sections: [11: 150, I: 300]}
    signals:
      H: {kind: home,     track: a/1, at: 1775, direction: up}
      S: {kind: starting, track: I,   at: 175,  direction: down}
lines:
  a:
    control: Ovest
    tracks:
      1:
        from: Ovest/I
        to: Est/I
        sections: [L1: 600, L2: 600, L3: 600]
        axle_counters: [L1]
        axle_counts: [L2]
