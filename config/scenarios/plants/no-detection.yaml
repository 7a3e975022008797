# A model railway's loop. Points 01 have a motor, and nothing to say where they lie.
format: 1
plant: no-detection
practice: {points_travel: 3s}
stations:
  Mini:
    points: {01: {detected: no}, 02: {}}
    tracks:
      west: {from: boundary,   to: 01.toe,     sections: [10: 600, 11: 60]}
      I:    {from: 01.normal,  to: 02.normal,  sections: [11: 50, I: 500, 12: 50]}
      II:   {from: 01.reverse, to: 02.reverse, sections: [11: 50, II: 500, 12: 50]}
      east: {from: 02.toe,     to: boundary,   sections: [12: 150, 13: 600]}
    signals:
      H:  {kind: home,     track: west, at: 575, direction: up}
      S1: {kind: starting, track: I,    at: 525, direction: up}
      S2: {kind: starting, track: II,   at: 525, direction: up}
