"""Moving an orbit through time: SGP4, Cowell and the orbit-averaged method."""
