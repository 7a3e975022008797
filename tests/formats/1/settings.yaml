format: 1
period: 20ms
mqtt: 127.0.0.1:1883
modules:
  A/io: 127.0.0.1:1502
