"""What biperc needs of the system: files, streams, late imports, and text that is safe to show or paste."""
