"""Screenings of the risk of a collision in orbit, and of a casualty on the ground."""
