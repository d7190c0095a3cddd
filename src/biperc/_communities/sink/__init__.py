"""The sink engine; `docs/engine.md` has the method and its proof."""
