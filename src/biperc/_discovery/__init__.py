"""Findings: communities that are more than chance, ranked, with their near-copies folded away."""
