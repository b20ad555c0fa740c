"""A fit of the density model that compiled code can read quickly."""
