"""`consenso demo`: simulator, daemon, broker and an automatic dispatcher, started together."""
