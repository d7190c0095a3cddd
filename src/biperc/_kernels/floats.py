"""Arithmetic on eight 32-bit floats at once (*float lanes*), and the logarithm of the gamma function.

Float lanes take `+` and `*`. Nothing is fused or reordered, so every processor gives the same bits.
"""

from biperc._kernels.compile import primitive

load_floats = primitive("floats", "load_floats")  # (Float32s, index)
store_floats = primitive("floats", "store_floats")  # (Float32s, index, lanes)
same_floats = primitive("floats", "same_floats")  # (number): lanes that all hold it.
floats_sum = primitive("floats", "floats_sum")  # (lanes)
log_gamma = primitive("floats", "log_gamma")  # (number)
