# This layout is inferred from a timetable, and is not the real one. Its loops are where
# the timetable's trains meet, and its distances come from the stops' coordinates and the
# running times. Its signals and level crossings are invented.
format: 1
plant: brescia-iseo-breno
speed: 90
practice: {overlap_release: 30s, longest_train: 200}

stations:
  Brescia:
    stop: 734
    remote_controlled: yes
    points: {21: {speed: 60}, 22: {speed: 60}}
    tracks:
      I: {from: buffer, to: 21.normal, sections: [I: 250, 2: 40]}
      II: {from: buffer, to: 22.normal, sections: [II: 250, 2: 40]}
      III: {from: buffer, to: 22.reverse, sections: [III: 250, 2: 40]}
      fan21: {from: 22.toe, to: 21.reverse, sections: [2: 40]}
      up: {from: 21.toe, to: Brescia-Castegnato/1, sections: [2: 120]}
    signals:
      U1: {kind: starting, track: I, at: 225, direction: up}
      U2: {kind: starting, track: II, at: 225, direction: up}
      U3: {kind: starting, track: III, at: 225, direction: up}
      H2: {kind: home, track: Brescia-Castegnato/1, at: 25, direction: down}
  Castegnato:
    stop: 5376
    remote_controlled: yes
    points: {11: {speed: 60}, 12: {speed: 60}, 21: {speed: 60}, 22: {speed: 60}}
    tracks:
      down: {from: Brescia-Castegnato/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 12.normal, to: 22.normal, sections: [1: 40, II: 250, 2: 40], through: yes}
      III: {from: 12.reverse, to: 22.reverse, sections: [1: 40, III: 250, 2: 40], through: yes}
      fan11: {from: 11.reverse, to: 12.toe, sections: [1: 40]}
      fan21: {from: 22.toe, to: 21.reverse, sections: [2: 40]}
      up: {from: 21.toe, to: Castegnato-Passirano/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Brescia-Castegnato/1, at: 8245, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      U3: {kind: starting, track: III, at: 265, direction: up}
      D3: {kind: starting, track: III, at: 65, direction: down}
      H2: {kind: home, track: Castegnato-Passirano/1, at: 25, direction: down}
  Passirano:
    stop: 5374
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: Castegnato-Passirano/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: Passirano-BornatoCalino/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Castegnato-Passirano/1, at: 4585, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: Passirano-BornatoCalino/1, at: 25, direction: down}
  BornatoCalino:
    stop: 5370
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: Passirano-BornatoCalino/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: BornatoCalino-BorgonatoAdro/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Passirano-BornatoCalino/1, at: 1905, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: BornatoCalino-BorgonatoAdro/1, at: 25, direction: down}
  BorgonatoAdro:
    stop: 5369
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: BornatoCalino-BorgonatoAdro/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: BorgonatoAdro-Iseo/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: BornatoCalino-BorgonatoAdro/1, at: 3265, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: BorgonatoAdro-Iseo/1, at: 25, direction: down}
  Iseo:
    stop: 5154
    remote_controlled: yes
    points: {11: {speed: 60}, 12: {speed: 60}, 21: {speed: 60}, 22: {speed: 60}}
    tracks:
      down: {from: BorgonatoAdro-Iseo/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 12.normal, to: 22.normal, sections: [1: 40, II: 250, 2: 40], through: yes}
      III: {from: 12.reverse, to: 22.reverse, sections: [1: 40, III: 250, 2: 40], through: yes}
      fan11: {from: 11.reverse, to: 12.toe, sections: [1: 40]}
      fan21: {from: 22.toe, to: 21.reverse, sections: [2: 40]}
      up: {from: 21.toe, to: Iseo-Sulzano/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: BorgonatoAdro-Iseo/1, at: 4155, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      U3: {kind: starting, track: III, at: 265, direction: up}
      D3: {kind: starting, track: III, at: 65, direction: down}
      H2: {kind: home, track: Iseo-Sulzano/1, at: 25, direction: down}
  Sulzano:
    stop: 5366
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: Iseo-Sulzano/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: Sulzano-SaleMarasino/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Iseo-Sulzano/1, at: 5075, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: Sulzano-SaleMarasino/1, at: 25, direction: down}
  SaleMarasino:
    stop: 5365
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: Sulzano-SaleMarasino/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: SaleMarasino-MaroneZone/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Sulzano-SaleMarasino/1, at: 2235, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: SaleMarasino-MaroneZone/1, at: 25, direction: down}
  MaroneZone:
    stop: 5364
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: SaleMarasino-MaroneZone/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: MaroneZone-Pisogne/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: SaleMarasino-MaroneZone/1, at: 2745, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: MaroneZone-Pisogne/1, at: 25, direction: down}
  Pisogne:
    stop: 5152
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: MaroneZone-Pisogne/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: Pisogne-PiancamunoGratacasolo/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: MaroneZone-Pisogne/1, at: 8015, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: Pisogne-PiancamunoGratacasolo/1, at: 25, direction: down}
  PiancamunoGratacasolo:
    stop: 5361
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: Pisogne-PiancamunoGratacasolo/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: PiancamunoGratacasolo-DarfoCorna/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: Pisogne-PiancamunoGratacasolo/1, at: 4145, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: PiancamunoGratacasolo-DarfoCorna/1, at: 25, direction: down}
  DarfoCorna:
    stop: 5151
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: PiancamunoGratacasolo-DarfoCorna/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: DarfoCorna-CognoEsine/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: PiancamunoGratacasolo-DarfoCorna/1, at: 5615, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: DarfoCorna-CognoEsine/1, at: 25, direction: down}
  CognoEsine:
    stop: 5356
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: DarfoCorna-CognoEsine/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: CognoEsine-CividateMalegno/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: DarfoCorna-CognoEsine/1, at: 6585, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: CognoEsine-CividateMalegno/1, at: 25, direction: down}
  CividateMalegno:
    stop: 5355
    remote_controlled: yes
    points: {11: {speed: 60}, 21: {speed: 60}}
    tracks:
      down: {from: CognoEsine-CividateMalegno/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: 21.normal, sections: [1: 40, I: 250, 2: 40]}
      II: {from: 11.reverse, to: 21.reverse, sections: [1: 40, II: 250, 2: 40], through: yes}
      up: {from: 21.toe, to: CividateMalegno-Breno/1, sections: [2: 120]}
    signals:
      H1: {kind: home, track: CognoEsine-CividateMalegno/1, at: 2185, direction: up}
      U1: {kind: starting, track: I, at: 265, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      U2: {kind: starting, track: II, at: 265, direction: up}
      D2: {kind: starting, track: II, at: 65, direction: down}
      H2: {kind: home, track: CividateMalegno-Breno/1, at: 25, direction: down}
  Breno:
    stop: 5093
    remote_controlled: yes
    points: {11: {speed: 60}}
    tracks:
      down: {from: CividateMalegno-Breno/1, to: 11.toe, sections: [1: 120]}
      I: {from: 11.normal, to: buffer, sections: [1: 40, I: 250]}
      II: {from: 11.reverse, to: buffer, sections: [1: 40, II: 250]}
    signals:
      H1: {kind: home, track: CividateMalegno-Breno/1, at: 2925, direction: up}
      D1: {kind: starting, track: I, at: 65, direction: down}
      D2: {kind: starting, track: II, at: 65, direction: down}

lines:
  Brescia-Castegnato:
    remote_controlled: yes
    tracks:
      1: {from: Brescia/up, to: Castegnato/down, sections: [L1: 1300, L2: 1300, L3: 300, L4: 1300, L5: 1160, L6: 300, L7: 1300, L8: 1310]}
    halts:
      BorgoSGiovanni: {at: 2045, stop: 5378}
    signals:
      U1: {kind: block, track: 1, at: 2575, direction: up}
      D1: {kind: block, track: 1, at: 2925, direction: down}
      U2: {kind: block, track: 1, at: 5335, direction: up}
      D2: {kind: block, track: 1, at: 5685, direction: down}
    crossings:
      PL1: {at: 2750}
      PL2: {at: 5510}
  Castegnato-Passirano:
    remote_controlled: yes
    tracks:
      1: {from: Castegnato/up, to: Passirano/down, sections: [L1: 850, L2: 1300, L3: 300, L4: 1300, L5: 860]}
    halts:
      Paderno: {at: 3225, stop: 5375}
    signals:
      U1: {kind: block, track: 1, at: 2125, direction: up}
      D1: {kind: block, track: 1, at: 2475, direction: down}
    crossings:
      PL1: {at: 2300}
  Passirano-BornatoCalino:
    remote_controlled: yes
    tracks:
      1: {from: Passirano/up, to: BornatoCalino/down, sections: [L1: 965, L2: 965]}
  BornatoCalino-BorgonatoAdro:
    remote_controlled: yes
    tracks:
      1: {from: BornatoCalino/up, to: BorgonatoAdro/down, sections: [L1: 1490, L2: 300, L3: 1300, L4: 200]}
    signals:
      U1: {kind: block, track: 1, at: 1465, direction: up}
      D1: {kind: block, track: 1, at: 1815, direction: down}
    crossings:
      PL1: {at: 1640}
  BorgonatoAdro-Iseo:
    remote_controlled: yes
    tracks:
      1: {from: BorgonatoAdro/up, to: Iseo/down, sections: [L1: 640, L2: 1300, L3: 300, L4: 1300, L5: 640]}
    halts:
      ProvaglioTimoline: {at: 1665, stop: 5368}
    signals:
      U1: {kind: block, track: 1, at: 1915, direction: up}
      D1: {kind: block, track: 1, at: 2265, direction: down}
    crossings:
      PL1: {at: 2090}
  Iseo-Sulzano:
    remote_controlled: yes
    tracks:
      1: {from: Iseo/up, to: Sulzano/down, sections: [L1: 1035, L2: 1300, L3: 300, L4: 1300, L5: 1165]}
    halts:
      Pilzone: {at: 2885, stop: 5367}
    signals:
      U1: {kind: block, track: 1, at: 2310, direction: up}
      D1: {kind: block, track: 1, at: 2660, direction: down}
    crossings:
      PL1: {at: 2485}
  Sulzano-SaleMarasino:
    remote_controlled: yes
    tracks:
      1: {from: Sulzano/up, to: SaleMarasino/down, sections: [L1: 1130, L2: 1130]}
  SaleMarasino-MaroneZone:
    remote_controlled: yes
    tracks:
      1: {from: SaleMarasino/up, to: MaroneZone/down, sections: [L1: 1385, L2: 1385]}
  MaroneZone-Pisogne:
    remote_controlled: yes
    tracks:
      1: {from: MaroneZone/up, to: Pisogne/down, sections: [L1: 1230, L2: 1300, L3: 300, L4: 995, L5: 305, L6: 995, L7: 300, L8: 1300, L9: 1315]}
    halts:
      Vello: {at: 1685, stop: 5363}
      Toline: {at: 5675, stop: 5362}
    signals:
      U1: {kind: block, track: 1, at: 2505, direction: up}
      D1: {kind: block, track: 1, at: 2855, direction: down}
      U2: {kind: block, track: 1, at: 5100, direction: up}
      D2: {kind: block, track: 1, at: 5450, direction: down}
    crossings:
      PL1: {at: 2680}
      PL2: {at: 5275}
  Pisogne-PiancamunoGratacasolo:
    remote_controlled: yes
    tracks:
      1: {from: Pisogne/up, to: PiancamunoGratacasolo/down, sections: [L1: 630, L2: 1300, L3: 300, L4: 1300, L5: 640]}
    signals:
      U1: {kind: block, track: 1, at: 1905, direction: up}
      D1: {kind: block, track: 1, at: 2255, direction: down}
    crossings:
      PL1: {at: 2080}
  PiancamunoGratacasolo-DarfoCorna:
    remote_controlled: yes
    tracks:
      1: {from: PiancamunoGratacasolo/up, to: DarfoCorna/down, sections: [L1: 1370, L2: 1300, L3: 300, L4: 1300, L5: 1370]}
    signals:
      U1: {kind: block, track: 1, at: 2645, direction: up}
      D1: {kind: block, track: 1, at: 2995, direction: down}
    crossings:
      PL1: {at: 2820}
  DarfoCorna-CognoEsine:
    remote_controlled: yes
    tracks:
      1: {from: DarfoCorna/up, to: CognoEsine/down, sections: [L1: 750, L2: 1300, L3: 300, L4: 475, L5: 825, L6: 475, L7: 300, L8: 1300, L9: 885]}
    halts:
      BoarioTerme: {at: 915, stop: 5359}
      PianDiBorno: {at: 4675, stop: 5357}
    signals:
      U1: {kind: block, track: 1, at: 2025, direction: up}
      D1: {kind: block, track: 1, at: 2375, direction: down}
      U2: {kind: block, track: 1, at: 4100, direction: up}
      D2: {kind: block, track: 1, at: 4450, direction: down}
    crossings:
      PL1: {at: 2200}
      PL2: {at: 4275}
  CognoEsine-CividateMalegno:
    remote_controlled: yes
    tracks:
      1: {from: CognoEsine/up, to: CividateMalegno/down, sections: [L1: 1105, L2: 1105]}
  CividateMalegno-Breno:
    remote_controlled: yes
    tracks:
      1: {from: CividateMalegno/up, to: Breno/down, sections: [L1: 1475, L2: 1475]}
