"""How a running kernel hears that it should stop, and says how far it is."""

from biperc._kernels.compile import primitive

# (signal): whether a `Watch` has raised its flag. The load is atomic so that no loop can hoist it.
stopped = primitive("signals", "stopped")
# (signal, amount): add to the work done in the `Watch`'s current phase.
advance = primitive("signals", "advance")
