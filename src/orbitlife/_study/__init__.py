"""The study of Haneveer (2017): β handed from spheres to satellites in waves, and what it is worth."""
