"""What every Numba kernel is built from: records, vectors, bit tricks and local graphs."""
