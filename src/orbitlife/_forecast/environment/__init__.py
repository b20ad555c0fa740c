"""What was known at the as-of date, and each member's Sun and air from there on."""
