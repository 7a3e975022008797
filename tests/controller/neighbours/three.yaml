# Three stations, short enough to run in real time. A runs the line A-B, and B runs B-C, so a
# train from C to A needs a neighbour's grant for each departure, and B's keys act on A's crossing.
format: 1
plant: three
speed: 90
practice:
  {settling: 500ms, warning: 5s, barrier_closing: 11s, prolonged_closure: 10s, overlap: 0, approach: 100}
stations:
  A:
    tracks:
      I: {from: buffer, sections: [I: 100, 11: 50]}
    signals:
      S: {kind: starting, track: I,     at: 95, direction: up}
      H: {kind: home,     track: A-B/1, at: 5,  direction: down}
  B:
    tracks:
      I: {sections: [11: 50, I: 100, 12: 50]}
    signals:
      H1: {kind: home,     track: A-B/1, at: 295, direction: up}
      S1: {kind: starting, track: I,     at: 145, direction: up}
      H2: {kind: home,     track: B-C/1, at: 5,   direction: down}
      S2: {kind: starting, track: I,     at: 55,  direction: down}
  C:
    tracks:
      I: {to: buffer, sections: [11: 50, I: 100]}
    signals:
      H: {kind: home,     track: B-C/1, at: 295, direction: up}
      S: {kind: starting, track: I,     at: 55,  direction: down}
lines:
  A-B:
    control: B
    run_by: A
    tracks:
      1: {from: A/I, to: B/I.from, sections: [L1: 150, L2: 150]}
    crossings:
      PL1: {at: 100}
  B-C:
    tracks:
      1: {from: B/I.to, to: C/I, sections: [L1: 150, L2: 150]}
    crossings:
      PL2: {at: 200, tv: [C], attendance_panel: yes}
