"""The future Sun: an ensemble of flux and geomagnetic activity, from what is known at a start."""
