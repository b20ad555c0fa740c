"""Each member's flight to its re-entry."""
