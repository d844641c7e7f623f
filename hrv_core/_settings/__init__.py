"""The one object that describes an analysis, and what derives from it."""
