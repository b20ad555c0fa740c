"""Cowell's method: every force, at every step."""
