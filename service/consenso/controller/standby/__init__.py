"""Hot standby."""
