"""Figures, maps, exports and the HTML page."""
