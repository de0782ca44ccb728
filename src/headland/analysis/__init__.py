"""Choosing, verifying and refining plans."""
