"""Place conservation practices on a SWAT+ watershed for the most clean water per dollar."""

__version__ = "0.1.0"
