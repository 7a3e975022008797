# Hand points 05 and hand derailer D1 lead to the goods siding. The yard is a zone behind motor
# derailer D2, with motor points 03, motor derailer D3 and hand points 04 inside it.
#
#   west ---H>--B>--(01)-----main-----(05)-----I-----S>--- east
#                      \                 `-[D1]--- goods ---|
#                       `-[D2]-<Y-link-(03)-[D3]-<A--- a ---|
#                                         `-(04)--- b ---|
#                                              `--- c ---|
format: 1
plant: goods-yard
stations:
  Prato:
    tcl: yes
    points: {01: {}, 03: {}, 04: {worked: hand}, 05: {worked: hand}}
    derailers:
      D1: {track: goods, at: 35, worked: hand}
      D2: {track: link,  at: 35}
      D3: {track: a,     at: 35}
    tracks:
      west:  {from: boundary,   to: 01.toe,   sections: [10: 600, 20: 200, 11: 20]}
      main:  {from: 01.normal,  to: 05.toe,   sections: [11: 40, M: 100, 15: 20]}
      I:     {from: 05.normal,  to: boundary, sections: [15: 40, I: 400, 12: 600]}
      goods: {from: 05.reverse, to: buffer,   sections: [15: 40, G: 150], siding: yes}
      link:  {from: 01.reverse, to: 03.toe,   sections: [11: 40, K: 100, 13: 20], siding: yes}
      a:     {from: 03.normal,  to: buffer,   sections: [13: 40, YA: 150], siding: yes}
      fan:   {from: 03.reverse, to: 04.toe,   sections: [13: 40, 14: 20], siding: yes}
      b:     {from: 04.normal,  to: buffer,   sections: [14: 40, YB: 150], siding: yes}
      c:     {from: 04.reverse, to: buffer,   sections: [14: 40, YC: 150], siding: yes}
    signals:
      H: {kind: home,     track: west, at: 575, direction: up}
      S: {kind: starting, track: I,    at: 415, direction: up}
      B: {kind: dwarf,    track: west, at: 795, direction: up}
      W: {kind: dwarf,    track: main, at: 135, direction: up}
      Y: {kind: dwarf,    track: link, at: 45,  direction: down}
      A: {kind: dwarf,    track: a,    at: 45,  direction: down}
    zones:
      yard: {tracks: [link, a, fan, b, c]}
