"""Replaying past re-entries, to measure how good forecasts and their intervals are."""
