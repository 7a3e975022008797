# Two small stations and a crossing, with short times, so that trains get through between faults.
format: 1
plant: soak
speed: 60
practice:
  settling: 500ms
  warning: 5s
  overlap_release: 15s
  artificial_release: 5s
  prolonged_closure: 10s
  approach: 250
stations:
  A:
    points: [01]
    tracks:
      I:   {from: buffer, to: 01.normal,  sections: [I: 150, 11: 30]}
      II:  {from: buffer, to: 01.reverse, sections: [II: 150, 11: 30]}
      toB: {from: 01.toe, sections: [11: 40]}
    signals:
      S1: {kind: starting, track: I,     at: 128, direction: up}
      S2: {kind: starting, track: II,    at: 128, direction: up}
      H:  {kind: home,     track: A-B/1, at: 22,  direction: down}
    modules:
      cabin: {address: 127.0.0.1:15021, heartbeat: yes}
  B:
    points: [01]
    tracks:
      toA: {to: 01.toe, sections: [11: 40]}
      I:   {from: 01.normal,  to: buffer, sections: [11: 30, I: 150]}
      II:  {from: 01.reverse, to: buffer, sections: [11: 30, II: 150]}
    signals:
      S1: {kind: starting, track: I,     at: 52,  direction: down}
      S2: {kind: starting, track: II,    at: 52,  direction: down}
      H:  {kind: home,     track: A-B/1, at: 378, direction: up}
    modules:
      track:   {address: 127.0.0.1:15022, framing: rtu}
      signals: {address: 127.0.0.1:15022, framing: rtu, unit: 2, serves: [S1, S2, H]}
lines:
  A-B:
    tracks:
      1: {from: A/toB, to: B/toA, sections: [L1: 200, L2: 200]}
    crossings:
      PL: {at: 150}
    modules:
      lineside: {address: 127.0.0.1:15023}
