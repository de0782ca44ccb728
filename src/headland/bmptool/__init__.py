"""The BMP table: loads and costs of every option on every unit."""
