"""Edges, a matrix or lists. Each layout says how well it accounts for a table, and turns it into edges."""
