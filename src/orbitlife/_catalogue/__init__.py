"""The catalogue: every object's β and lifetime, and the correction to the density, in stages."""
