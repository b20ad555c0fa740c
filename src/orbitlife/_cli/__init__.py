"""The command line. Commands import heavy modules late, because every job pays for them."""
