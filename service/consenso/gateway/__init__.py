"""The gateway process: OPC UA and MQTT. It decides nothing, and may die without harm."""
