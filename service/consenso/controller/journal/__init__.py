"""The record of a running plant, the state that it restarts from, and its replay."""
