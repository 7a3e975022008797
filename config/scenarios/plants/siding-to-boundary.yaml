# A single track from the plant's boundary to a terminus, with two sidings and half barriers.
format: 1
plant: siding-to-boundary
speed: 60
practice: {longest_train: 150, overlap_release: 30s}
stations:
  Est:
    tracks:
      I: {to: buffer, sections: [11: 150, I: 300]}
    signals:
      H: {kind: home,     track: a/1, at: 3175, direction: up}
      S: {kind: starting, track: I,   at: 175,  direction: down}
lines:
  a:
    tracks:
      1: {from: boundary, to: Est/I, sections: [L1: 800, L2: 800, L3: 800, L4: 800]}
    sidings:
      Cava:     {track: 1, at: 2000, direction: up, length: 200}
      Segheria: {track: 1, at: 400,  direction: up, length: 200}
    crossings:
      PL: {at: 1200, working: half_barriers}
