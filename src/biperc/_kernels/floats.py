"""Vectors hold integers, so a float travels as the word with the same bits: pass `array.view(np.int64)`."""

from biperc._kernels.compile import primitive

as_float = primitive("words", "as_float")  # (word)
as_word = primitive("words", "as_word")  # (number)
log_gamma = primitive("words", "log_gamma")
