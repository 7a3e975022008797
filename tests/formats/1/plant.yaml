format: 1
plant: short
practice: {settling: 500ms, warning: 5s, barrier_closing: 11s, prolonged_closure: 8s, overlap: 0}
stations:
  A:
    points: [01]
    tracks:
      I:   {from: buffer, to: 01.normal,  sections: [I: 100, 11: 30]}
      II:  {from: buffer, to: 01.reverse, sections: [II: 100, 11: 30]}
      toB: {from: 01.toe, sections: [11: 20]}
    routes:
      H-II: {conflicts: [B/H-I], reason: a sample}
    signals:
      S1: {kind: starting, track: I,     at: 95, direction: up}
      S2: {kind: starting, track: II,    at: 95, direction: up}
      H:  {kind: home,     track: A-B/1, at: 5,  direction: down}
  B:
    modules: {plc: {pushed: yes, timeout: 2s}}
    tracks:
      I: {to: buffer, sections: [21: 50, I: 100]}
    signals:
      H: {kind: home,     track: A-B/1, at: 295, direction: up}
      S: {kind: starting, track: I,     at: 55,  direction: down}
lines:
  A-B:
    tracks:
      1: {from: A/toB, to: B/I, sections: [L1: 150, L2: 150]}
    crossings:
      PL: {at: 100, group: near, lights_hold_signal: yes, warning: 6s}
