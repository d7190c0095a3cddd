"""Turns a table of bits about its diagonal, 64 × 64 at a time."""

from biperc._kernels.bits import shift_down
from biperc._kernels.compile import inline, step
from biperc._kernels.tables import words_for
from biperc._kernels.vectors import Int64s, fill, resize


@inline
def _swap_corners(block: Int64s, size: int, low_halves: int) -> None:
    """In each square of twice this size, swap the two quarters that are off the diagonal."""
    for square in range(32 // size):
        for row in range(2 * size * square, 2 * size * square + size):
            change = (shift_down(block[row], size) ^ block[row + size]) & low_halves
            block[row] ^= change << size
            block[row + size] ^= change


@step
def _turn_block(block: Int64s) -> None:
    _swap_corners(block, 32, 0x00000000FFFFFFFF)
    _swap_corners(block, 16, 0x0000FFFF0000FFFF)
    _swap_corners(block, 8, 0x00FF00FF00FF00FF)
    _swap_corners(block, 4, 0x0F0F0F0F0F0F0F0F)
    _swap_corners(block, 2, 0x3333333333333333)
    _swap_corners(block, 1, 0x5555555555555555)


@step
def transpose(source: Int64s, rows: int, columns: int, target: Int64s, scratch: Int64s) -> None:
    """Each row of either table takes whole words. `target` and `scratch` are vectors."""
    width, height, block = words_for(columns), words_for(rows), resize(scratch, 64)
    out = resize(target, columns * height)
    for band in range(height):
        count = min(64, rows - 64 * band)
        for word in range(width):
            fill(block[count:], 0)
            for row in range(count):
                block[row] = source[(64 * band + row) * width + word]
            _turn_block(block)
            for column in range(min(64, columns - 64 * word)):
                out[(64 * word + column) * height + band] = block[column]
