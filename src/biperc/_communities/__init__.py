"""The community detectors, and the result that they share."""
