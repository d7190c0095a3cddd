"""The paper's six detectors. `algorithms.py` lists them by number."""
