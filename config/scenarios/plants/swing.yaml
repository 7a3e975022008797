# An arrival on track I, whose overlap may run toward either line.
#
#          III ------------.
#   ---H--- I ----S1--(01)--(03)--- east
#                        \
#          II -----------(02)------ south
format: 1
plant: swing
speed: 60
practice: {approach: 600}
stations:
  Bivio:
    points: [01, 02, 03]
    tracks:
      I:     {from: boundary, to: 01.toe, sections: [10: 700, 11: 100, I: 400, 101: 20]}
      II:    {from: buffer, to: 02.normal,  sections: [II: 300, 102: 40]}
      III:   {from: buffer, to: 03.reverse, sections: [III: 300, 103: 40]}
      t0102: {from: 01.reverse, to: 02.reverse, sections: [101: 25, 102: 25]}
      t0103: {from: 01.normal,  to: 03.normal,  sections: [101: 25, 103: 25]}
      east:  {from: 03.toe, to: boundary, sections: [103: 5, E: 200]}
      south: {from: 02.toe, to: boundary, sections: [102: 5, S: 200]}
    signals:
      H:  {kind: home,     track: I,   at: 675,  direction: up}
      S1: {kind: starting, track: I,   at: 1180, direction: up}
      S2: {kind: starting, track: II,  at: 275,  direction: up}
      S3: {kind: starting, track: III, at: 275,  direction: up}
    routes:
      H-S1: {overlaps: [{01: normal}, {01: reverse}]}
