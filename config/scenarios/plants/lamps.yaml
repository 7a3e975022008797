# Every kind of signal, wired lamp by lamp. The loops of Riva are taken at 30, 60 and 100 km/h.
format: 1
plant: lamps
speed: 120
stations:
  Riva:
    points: {01: {speed: 100}, 03: {speed: 60}, 05: {speed: 30}}
    tracks:
      west: {from: boundary, to: 01.toe, sections: [8: 600, 9: 1200, 10: 1200, 11: 100]}
      a:    {from: 01.normal, to: 03.toe, sections: [11: 100]}
      b:    {from: 03.normal, to: 05.toe, sections: [11: 100]}
      I:    {from: 05.normal,  to: boundary, sections: [11: 50, I: 400, 21: 300]}
      II:   {from: 05.reverse, to: boundary, sections: [11: 50, II: 400, 22: 300], through: yes}
      III:  {from: 03.reverse, to: boundary, sections: [11: 50, III: 400, 23: 300]}
      IV:   {from: 01.reverse, to: buffer,   sections: [11: 50, IV: 400, 24: 300]}
    signals:
      A:  {kind: distant,  track: west, at: 1775, direction: up, lamps: yes}
      H:  {kind: home,     track: west, at: 2975, direction: up, lamps: yes}
      S1: {kind: starting, track: I,   at: 425, direction: up, lamps: yes}
      S2: {kind: starting, track: II,  at: 425, direction: up, lamps: yes}
      S3: {kind: starting, track: III, at: 425, direction: up}
      S4: {kind: starting, track: IV,  at: 425, direction: up}
      D:  {kind: dwarf,    track: IV,  at: 420, direction: up, lamps: yes}
