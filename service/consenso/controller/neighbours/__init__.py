"""The link between the daemons of neighbouring stations. docs/areas.md gives the protocol."""
