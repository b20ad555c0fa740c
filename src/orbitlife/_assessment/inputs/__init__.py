"""Missions and rules, and the files that hold them."""
