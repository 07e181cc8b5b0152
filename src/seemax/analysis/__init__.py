"""Averages, claims and figures. This reads stored results and never solves."""
