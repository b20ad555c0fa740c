"""Free-molecular drag coefficients."""
