"""Read, edit, check and run a SWAT+ project. Knows nothing of practices."""
