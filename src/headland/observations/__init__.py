"""Gauge and sample files, and loads estimated from them."""
