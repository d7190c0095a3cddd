"""What users know of their vertices: names, attributes, and which of those a group has more of."""
