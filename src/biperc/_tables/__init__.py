"""The tables of a result: of its groups, of their members and of the vertices. Also a graph's edges."""
