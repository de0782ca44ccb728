"""One module per practice. The module's name is the practice's name in the config."""
