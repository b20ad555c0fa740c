"""The object's orbit and β when its forecast starts, and how far to trust both."""
