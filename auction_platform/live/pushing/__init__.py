"""Sending each member its view over a socket, and knowing who is there."""
