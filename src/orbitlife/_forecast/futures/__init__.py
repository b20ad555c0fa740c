"""The air that each member flies through."""
