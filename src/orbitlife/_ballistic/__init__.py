"""Ballistic coefficients from histories of element sets: one object alone, or all of them together."""
