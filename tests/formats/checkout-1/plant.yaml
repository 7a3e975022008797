format: 1
plant: cabinet
stations:
  A:
    points: [01]
    tracks:
      west: {from: boundary, to: 01.toe, sections: [10: 1300, 11: 150]}
      I:    {from: 01.normal,  to: buffer, sections: [11: 50, I: 400]}
      II:   {from: 01.reverse, to: buffer, sections: [11: 50, II: 400]}
    signals:
      H:  {kind: home,     track: west, at: 1275, direction: up,   proved: no}
      S1: {kind: starting, track: I,    at: 75,   direction: down, proved: no}
      S2: {kind: starting, track: II,   at: 75,   direction: down, proved: no}
    modules:
      io: {address: 127.0.0.1:502}
