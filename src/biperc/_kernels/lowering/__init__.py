"""All that needs Numba. It is imported only when a kernel has to be compiled."""
