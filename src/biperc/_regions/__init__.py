"""The few large parts of a graph, as a fitted estimate, and where each vertex belongs."""
