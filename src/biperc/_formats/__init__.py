"""Readers and writers, one module a format. `read.py` picks the reader and `write.py` the writer."""
