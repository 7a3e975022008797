"""Which terminal is on which channel of which module."""
