"""The track as a graph, and the routes, blocks and design checks derived from it."""
