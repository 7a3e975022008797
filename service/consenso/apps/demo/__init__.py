"""`consenso demo`: simulator, daemon, broker and an automatic dispatcher, started together.

`launcher` starts the simulator and the daemon as separate processes, by the commands that a user
would type, so they talk real Modbus. Everything listens on loopback, and the user's own settings
are ignored, since they may name real equipment. When the demo ends, so do they.

`broker` is a small MQTT broker, so that none need be installed. `traffic` keeps trains moving: it
reads the plant over OPC UA, and sets the routes that the dispatcher chooses. `panel` serves the
mimic panel, from which the visitor can take the dispatcher's work over.
"""
