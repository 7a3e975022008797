# Three stations on a single line: a terminus, a passing loop, and one that leads to the boundary.
# The longer line has a block post, so a train passes from berth to berth with no route.
format: 1
plant: three-stations
speed: 90
practice: {overlap_release: 20s, longest_train: 120}

stations:
  Airasca:
    points: {02: {speed: 60}}
    tracks:
      I:    {from: buffer, to: 02.normal,  sections: [I: 200, 12: 40]}
      II:   {from: buffer, to: 02.reverse, sections: [II: 200, 12: 40]}
      east: {from: 02.toe, to: A-B/1,      sections: [12: 100]}
    signals:
      S1: {kind: starting, track: I,     at: 180, direction: up}
      S2: {kind: starting, track: II,    at: 180, direction: up}
      H2: {kind: home,     track: A-B/1, at: 25,  direction: down}
    modules:
      cabin: {address: 127.0.0.1:15021, timeout: 5s}
  Buriasco:
    points: {01: {speed: 60}, 02: {speed: 60}}
    tracks:
      west: {from: A-B/1,      to: 01.toe,     sections: [11: 100]}
      I:    {from: 01.normal,  to: 02.normal,  sections: [11: 40, I: 250, 12: 40]}
      II:   {from: 01.reverse, to: 02.reverse, sections: [11: 40, II: 250, 12: 40], through: yes}
      east: {from: 02.toe,     to: B-C/1,      sections: [12: 100]}
    signals:
      H1: {kind: home,     track: A-B/1, at: 975, direction: up}
      S1: {kind: starting, track: I,     at: 265, direction: up}
      S2: {kind: starting, track: II,    at: 265, direction: up}
      H2: {kind: home,     track: B-C/1, at: 25,  direction: down}
      S3: {kind: starting, track: I,     at: 65,  direction: down}
      S4: {kind: starting, track: II,    at: 65,  direction: down}
    modules:
      cabin: {address: 127.0.0.1:15022, timeout: 5s}
  Cavour:
    points: {01: {speed: 60}, 02: {speed: 60}}
    tracks:
      west: {from: B-C/1,      to: 01.toe,     sections: [11: 100]}
      I:    {from: 01.normal,  to: 02.normal,  sections: [11: 40, I: 250, 12: 40]}
      II:   {from: 01.reverse, to: 02.reverse, sections: [11: 40, II: 250, 12: 40], through: yes}
      east: {from: 02.toe,     to: boundary,   sections: [12: 100, 13: 600]}
    signals:
      H1: {kind: home,     track: B-C/1, at: 2375, direction: up}
      S1: {kind: starting, track: I,     at: 265,  direction: up}
      S2: {kind: starting, track: II,    at: 265,  direction: up}
      H2: {kind: home,     track: east,  at: 125,  direction: down}
      S3: {kind: starting, track: I,     at: 65,   direction: down}
      S4: {kind: starting, track: II,    at: 65,   direction: down}
    modules:
      cabin: {address: 127.0.0.1:15023, timeout: 5s}

lines:
  A-B:
    control: Airasca
    tracks:
      1: {from: Airasca/east, to: Buriasco/west, sections: [L1: 500, L2: 500]}
    crossings:
      PL1: {at: 450}
    modules:
      lineside: {address: 127.0.0.1:15024, timeout: 5s}
  B-C:
    tracks:
      1: {from: Buriasco/east, to: Cavour/west, sections: [L1: 600, L2: 600, L3: 600, L4: 600]}
    signals:
      B1: {kind: block, track: 1, at: 1175, direction: up}
      B2: {kind: block, track: 1, at: 1225, direction: down}
    halts:
      Garzigliana: {at: 1700}
    modules:
      lineside: {address: 127.0.0.1:15025, timeout: 5s}
