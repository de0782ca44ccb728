"""The generated, synthetic Corn Belt watershed."""
