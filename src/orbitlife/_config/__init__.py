"""The workflow's settings: one source for their defaults, their schema and their documentation."""
