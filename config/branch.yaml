# A branch line, from a halt to its terminus. Up is toward the terminus.
#
#    Ceva                                     Ormea     ,-[D1]-- goods
#           ,- stub           ,- Cava              ,--(05)---II---.
#  ---I---(01)-------PL------'-----------------(01)-------I------(02)--- neck
#
# At Ormea a locomotive runs round by the neck. Points 05 and derailer D1 are worked by hand, and
# Cava is a siding on the open line. The overlap at Ceva swings between the stub and the line.
format: 1
plant: branch
speed: 60
practice: {longest_train: 150, approach: 600}

stations:
  Ceva:
    points: [01]
    tracks:
      I:    {from: boundary,   to: 01.toe, sections: [10: 700, 11: 150, I: 300, 12: 20]}
      stub: {from: 01.reverse, to: buffer, sections: [12: 40, T: 60]}
      exit: {from: 01.normal,  sections: [12: 130]}
    signals:
      H1: {kind: home,     track: I,        at: 675,  direction: up}
      S1: {kind: starting, track: I,        at: 1125, direction: up}
      H2: {kind: home,     track: valley/1, at: 25,   direction: down}
      S2: {kind: starting, track: I,        at: 875,  direction: down}
    routes:
      H1-S1: {overlaps: [{01: reverse}, {01: normal}]}

  Ormea:
    tcl: yes
    points:
      01: {}
      02: {}
      05: {worked: hand}
    derailers:
      D1: {track: goods, at: 35, worked: hand}
    tracks:
      entry: {to: 01.toe, sections: [21: 250, 101: 20]}
      I:     {from: 01.normal,  to: 02.normal,  sections: [101: 40, I: 300, 102: 40]}
      t0105: {from: 01.reverse, to: 05.toe,     sections: [101: 40, 105: 20]}
      II:    {from: 05.normal,  to: 02.reverse, sections: [105: 40, II: 240, 102: 40]}
      goods: {from: 05.reverse, to: buffer, siding: yes, sections: [105: 40, G: 150]}
      neck:  {from: 02.toe,     to: buffer, headshunt: yes, sections: [102: 20, N: 120]}
    signals:
      H:  {kind: home,     track: valley/1, at: 2975, direction: up, call_on: yes, lamps: yes}
      A:  {kind: distant,  track: valley/1, at: 2175, direction: up, lamps: yes}
      S1: {kind: starting, track: I,  at: 65,  direction: down, lamps: yes}
      S2: {kind: starting, track: II, at: 65,  direction: down, lamps: yes}
      E1: {kind: dwarf, track: I,     at: 335, direction: up}
      E2: {kind: dwarf, track: II,    at: 275, direction: up}
      N:  {kind: dwarf, track: neck,  at: 25,  direction: down}
      W1: {kind: dwarf, track: I,     at: 65,  direction: down}
      W2: {kind: dwarf, track: II,    at: 65,  direction: down}
      B:  {kind: dwarf, track: entry, at: 245, direction: up}
    zones:
      yard: {tracks: [t0105, II, goods]}

lines:
  valley:
    control: Ceva
    tracks:
      1:
        from: Ceva/exit
        to: Ormea/entry
        sections: [L1: 1000, L2: 1000, L3: 1000]
        axle_counters: [L1, L2, L3]
    sidings:
      Cava: {track: 1, at: 1500, direction: up, length: 200}
    crossings:
      PL: {at: 600}
