"""Disposal assessments: a mission with phases, judged against rules."""
