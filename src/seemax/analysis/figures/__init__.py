"""Figures: what each shows, how it looks, and its drawing."""
