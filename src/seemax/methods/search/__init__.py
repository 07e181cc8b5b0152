"""The search for beams."""
