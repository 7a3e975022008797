"""What each element offers to the outside: terminals, indications, alarms and commands.

A rule function declares these once, beside its rungs. Modbus, OPC UA, MQTT, the command line and
the scenario runner are all built from the declarations.
"""
