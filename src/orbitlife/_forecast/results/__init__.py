"""The members' flights as rows, datasets and plots."""
