"""Plain, frozen data, below every algorithm: the graph, and the results that are found in it."""
