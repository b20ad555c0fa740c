"""The averaged method: rates over a revolution, in steps of days."""
