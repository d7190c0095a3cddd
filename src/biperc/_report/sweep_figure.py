"""Draws a sweep as four heat maps."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from biperc._analysis.cells import DONE, Suggestion, SweepCell
from biperc._report.canvas import COLOURS, TEXT
from biperc._system.safe_text import printable


def _short(value: float) -> str:
    return (
        f"{value / 1e6:.1f}M" if value >= 1e6 else f"{value / 1e3:.0f}k" if value >= 1e4 else f"{value:,.0f}"
    )


_PANELS: tuple[tuple[str, Callable[[Any], float], Callable[[float], str], bool], ...] = (
    ("Communities", lambda cell: cell.communities, _short, True),
    (
        "Largest over second largest",
        lambda cell: cell.largest / cell.second_largest if cell.second_largest else np.nan,
        lambda ratio: f"{ratio:.1f}" if ratio < 10 else _short(ratio),
        True,
    ),
    (
        "Covered: {0}",
        lambda cell: cell.left_coverage,
        lambda share: f"{share:.0%}" if share >= 0.095 or not share else f"{share:.1%}",
        False,
    ),
    (
        "Covered: {1}",
        lambda cell: cell.right_coverage,
        lambda share: f"{share:.0%}" if share >= 0.095 or not share else f"{share:.1%}",
        False,
    ),
)


def draw_sweep(
    cells: Sequence[SweepCell], suggestions: Sequence[Suggestion], sides: Sequence[str], axes: Any
) -> Any:
    from matplotlib.patches import Rectangle

    alphas, betas = sorted({cell.alpha for cell in cells}), sorted({cell.beta for cell in cells})
    for ax, (title, measure, show, logarithmic) in zip(axes, _PANELS, strict=True):
        values = np.array(
            [measure(cell) if cell.status == DONE else np.nan for cell in cells], float
        ).reshape(len(alphas), len(betas))
        shades = np.log1p(values) if logarithmic else values
        shades = shades - np.nan_to_num(shades, nan=np.inf).min() if np.isfinite(shades).any() else shades
        shades = shades / max(np.nan_to_num(shades).max(), 1e-12)
        ax.pcolormesh(
            np.ma.masked_invalid(shades), cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=1
        )
        for cell, ((row, column), value) in zip(cells, np.ndenumerate(values), strict=True):
            text = (
                cell.status.replace(" ", "\n")
                if cell.status != DONE
                else "–"
                if np.isnan(value)
                else show(value)
            )
            ax.text(
                column + 0.5,
                row + 0.5,
                text,
                ha="center",
                va="center",
                size=min(9, 70 / len(betas)),
                color="white" if shades[row, column] > 0.62 else "0.1",
            )
        outlines = [
            ax.add_patch(
                Rectangle(
                    (betas.index(suggestion.beta), alphas.index(suggestion.alpha)),
                    1,
                    1,
                    fill=False,
                    edgecolor=COLOURS[1],
                    linewidth=2.5,
                    clip_on=False,
                )
            )
            for suggestion in suggestions
        ]
        ax.set_xticks(np.arange(len(betas)) + 0.5, map(str, betas))
        ax.set_yticks(np.arange(len(alphas)) + 0.5, map(str, alphas))
        ax.set_ylim(len(alphas), 0)
        ax.set_xlabel(f"β ({printable(sides[1])} vertices)", **TEXT)
        ax.set_ylabel(f"α ({printable(sides[0])} vertices)", **TEXT)
        ax.set_title(title.format(*map(printable, sides)), loc="left", **TEXT)
        ax.spines[:].set_visible(False)
        ax.tick_params(length=0)
        if outlines and ax is axes[0]:
            ax.legend(
                outlines[:1],
                ["suggested"],
                loc="lower right",
                bbox_to_anchor=(1, 1),
                frameon=False,
                borderaxespad=0,
                handlelength=1,
            )
    return axes
