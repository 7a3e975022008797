"""What shows that the logic is right: the proof, the simulator, scenarios and replay."""
