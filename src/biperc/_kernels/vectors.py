"""Growing vectors and their slices.

A vector is a reference to three slots: address, length and capacity. A capacity of 0 means that the
memory is borrowed from a NumPy array. Elements are read as int64 or float64 whatever their width, so
kernels have one type of each, and there are no negative indices to stop a loop from vectorising. A slice is
valid until its vector grows. With NUMBA_BOUNDSCHECK=1 every access is checked.
"""

from typing import Annotated, Any

import numpy as np

from biperc._kernels.compile import primitive

Int8s = Annotated[np.ndarray[Any, Any], "Int8s"]
Int16s = Annotated[np.ndarray[Any, Any], "Int16s"]
Int32s = Annotated[np.ndarray[Any, Any], "Int32s"]
Int64s = Annotated[np.ndarray[Any, Any], "Int64s"]
Float32s = Annotated[np.ndarray[Any, Any], "Float32s"]
Float64s = Annotated[np.ndarray[Any, Any], "Float64s"]

# (vector, length): returns the whole as a slice. Old elements stay; new ones are undefined.
resize = primitive("vectors", "resize")
push = primitive("vectors", "push")  # (vector, number)
fill = primitive("vectors", "fill")  # (sequence, number): set every element, and return the sequence.
extend = primitive("vectors", "extend")  # (vector, source): append a sequence that is no part of `vector`.
