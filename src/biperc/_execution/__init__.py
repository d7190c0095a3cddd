"""Threads, Dask, progress, limits and checkpoints. Nothing here knows about bicliques."""
