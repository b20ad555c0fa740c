"""The element sets of a run, read once and kept up to date as files come and go."""
