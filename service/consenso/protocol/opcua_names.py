"""The OPC UA nodes that belong to no element. No area's name can begin with a slash."""

FIGURE_TYPE = "/Types/FigureType"
COMMAND_EVENT_TYPE = "/Types/CommandEventType"
PLANT = "/Plant"
PLANT_TEXT = "/Plant/Text"
WHY = "Why"
READ_RELAYS = "ReadRelays"
QUERIES = (WHY, READ_RELAYS)
"""The methods of an element that only read, and that anyone may call."""
