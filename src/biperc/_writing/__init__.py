"""Turns results into tables, graph files and other libraries' objects."""
