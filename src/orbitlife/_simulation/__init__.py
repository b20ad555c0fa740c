"""A simulated catalogue whose truth is known, for the demo and for tests."""
