"""Fronts, bounds and plans from a BMP table. Knows nothing of SWAT+."""
