"""What to advise for rows that lack a vertex, a weight, a time or a record."""

from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._system.flags import flag

_FEW_ROWS = 8


def remedy_for(lacking: Array, kept: Array | None, loss: Any) -> str:
    """Skipping the `lacking` rows is advised only where it costs little. `loss` is a `gaps.Loss`, or None."""
    if loss:
        return (
            f"In fact {loss.problem}. Choose another column; or, if only the other rows count, use "
            f"{loss.condition}."
        )
    count = np.count_nonzero(lacking)
    if count >= _FEW_ROWS and 2 * count > (len(lacking) if kept is None else np.count_nonzero(kept)):
        return f"Most rows are like it. Choose another column, or the rows that count with {flag('--where')}."
    return f"Correct it, or leave such rows out with {flag('--skip-incomplete')}."
