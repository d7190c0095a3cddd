"""Formats that are graphs already, and no table."""
