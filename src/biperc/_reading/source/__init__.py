"""Bytes: packing, encodings and limits."""
