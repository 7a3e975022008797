"""The `consenso` command. Each module adds its commands, and imports what they need when run."""
