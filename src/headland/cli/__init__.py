"""The `headland` commands."""
