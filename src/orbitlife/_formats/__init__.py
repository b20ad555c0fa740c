"""The files that the physics is read from and written to: space weather and calibrations."""
