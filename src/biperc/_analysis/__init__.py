"""Questions that take more than one run: which thresholds, and how the model compares with its rivals."""
