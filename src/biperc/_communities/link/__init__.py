"""The link engine: plan, search, merge. `docs/engine.md` has the argument for its exactness."""
