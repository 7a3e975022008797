"""Field I/O: which terminal is at which Modbus address, and both ends of the protocol."""
