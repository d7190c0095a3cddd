"""The (α,β)-core and the bitruss, the case study's rival models."""
