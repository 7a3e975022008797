format: 1
plant: oval
stations:
  A:
    tracks:
      near: {from: far, to: far, sections: [1: 100, 2: 400]}
      far:  {sections: [3: 100, 4: 400]}
    signals:
      S1: {kind: starting, track: near, at: 480, direction: up}
      S2: {kind: starting, track: far,  at: 480, direction: up}
modbus_map: map.csv
