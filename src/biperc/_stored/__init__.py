"""The .biperc file, in all its versions."""
