"""Turns files and objects in memory into graphs."""
