"""The formats in which results are written for other tools."""
