# A single track with a quarry siding in its middle section, and a crossing beyond it.
format: 1
plant: line-siding
speed: 80
practice: {longest_train: 150, overlap_release: 30s}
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
      1: {from: Ovest/I, to: Est/I, sections: [L1: 600, L2: 600, L3: 600]}
    sidings:
      Cava: {track: 1, at: 900, direction: up, length: 200}
    crossings:
      PL1: {at: 1500}
