"""The reports: one self-contained page for the study, and one for the catalogue."""
