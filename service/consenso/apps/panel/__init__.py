"""The Quadro Luminoso in the browser. It is an ordinary OPC UA client, and decides nothing.

Each page has one WebSocket, and through it its own session on each daemon, with its user's rights.
"""
