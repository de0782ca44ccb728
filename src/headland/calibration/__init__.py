"""Fit statistics and the parameter search."""
