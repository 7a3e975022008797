# A single track from the plant's boundary to a terminus. Inward trains command closure in L3.
format: 1
plant: line-to-boundary
speed: 80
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
      1: {from: boundary, to: Est/I, sections: [L1: 600, L2: 600, L3: 1000, L4: 1000]}
    signals:
      X: {kind: crossing, track: 1, at: 2175, direction: up, command: 900}
    crossings:
      PL: {at: 2600}
