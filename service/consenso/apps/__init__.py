"""The programs that people work with: the panel, the demo, and the client that they share."""
