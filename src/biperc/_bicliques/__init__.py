"""Maximal bicliques (Algorithm 1), those of an exact size (Algorithm 2), and the largest."""
