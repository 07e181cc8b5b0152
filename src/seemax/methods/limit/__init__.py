"""The bounds on any transmitter."""
