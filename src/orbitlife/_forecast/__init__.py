"""Lifetime forecasts with intervals, and their replay on past re-entries."""
