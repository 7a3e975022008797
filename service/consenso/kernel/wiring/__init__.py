"""Where each terminal is, as the image holds it."""
