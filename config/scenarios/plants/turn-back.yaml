# A yard whose long shunting routes pass two dwarfs that face back: DM on plain track, and DP just
# before points 05.
#
#   |--I---D1>--.                                        ,--<DB--B--|
#               (01)--<DM--M--+--M2--(03)--<DP--(05)--<DC--C--|
#   |--II--D2>--'                                  '--<DD--D--|
format: 1
plant: yard
speed: 30
stations:
  Yard:
    points: {01: {}, 03: {}, 05: {}}
    tracks:
      I:    {from: buffer, to: 01.normal,  sections: [I: 150, 101: 40]}
      II:   {from: buffer, to: 01.reverse, sections: [II: 150, 101: 40]}
      mid:  {from: 01.toe, to: 03.toe,     sections: [101: 20, M: 120, M2: 60, 103: 20]}
      link: {from: 03.normal, to: 05.toe,  sections: [103: 40, 105: 80]}
      B:    {from: 03.reverse, to: buffer, sections: [103: 40, B: 100]}
      C:    {from: 05.normal,  to: buffer, sections: [105: 40, C: 100]}
      D:    {from: 05.reverse, to: buffer, sections: [105: 40, D: 100]}
    signals:
      D1: {kind: dwarf, track: I,    at: 145, direction: up}
      D2: {kind: dwarf, track: II,   at: 145, direction: up}
      DM: {kind: dwarf, track: mid,  at: 25,  direction: down}
      DP: {kind: dwarf, track: link, at: 45,  direction: down}
      DB: {kind: dwarf, track: B,    at: 45,  direction: down}
      DC: {kind: dwarf, track: C,    at: 45,  direction: down}
      DD: {kind: dwarf, track: D,    at: 45,  direction: down}
