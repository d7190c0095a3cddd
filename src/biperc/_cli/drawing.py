"""The figure that --plot asks for."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import biperc
from biperc._cli.console import notice
from biperc._cli.options import Plot
from biperc._errors import InputError, OutputError, one_of
from biperc._system.figure_size import figures_of, in_inches
from biperc._system.files import atomic_file, check_writable

_FORMATS = (".png", ".svg", ".pdf")
_KINDS = ("regions", "tree", "findings", "flow")
_DOTS_AN_INCH, _FOR_PRINT = 160, 300  # The second is for a figure whose size is set.

Draw = Callable[[], object]


def _kind(figure: Plot) -> str | None:
    kind = getattr(figure, "plot_kind", None)
    return None if kind is None else one_of("kind of figure", kind, _KINDS)


def check_figure(figure: Plot, sources: list[str]) -> None:
    """Fail now, rather than after a long search."""
    if figure.plot is None:
        if figure.plot_size is not None or _kind(figure):
            raise InputError("--plot-size and --plot-kind describe a figure. Name its file with --plot.")
        return
    if Path(figure.plot).suffix.lower() not in _FORMATS:
        raise OutputError(f"Cannot tell what to draw {figure.plot} as. End its name in .png, .svg or .pdf.")
    _kind(figure)
    if figure.plot_size is not None:
        in_inches(figure.plot_size)
    check_writable(figure.plot, *sources)


def chosen_drawing(figure: Plot, found: Any, usual: Draw) -> Draw:
    if (kind := _kind(figure)) is None:
        return usual
    if not isinstance(found, biperc.Findings | biperc.Regions):
        raise InputError("This result holds plain communities, and no regions. Leave out --plot-kind.")
    if kind == "flow":
        return found.plot_changes
    if kind == "findings":
        findings = found if isinstance(found, biperc.Findings) else found.findings
        return lambda: findings.plot(with_regions=False)
    regions = found.regions if isinstance(found, biperc.Findings) else found
    return regions.plot_tree if kind == "tree" else regions.plot


def save_figure(figure: Plot, draw: Draw) -> None:
    import matplotlib
    import numpy as np

    path = figure.plot
    assert path is not None
    matplotlib.use("agg")
    # Text stays text in SVG and PDF, so that it can be edited and searched.
    with (
        warnings.catch_warnings(record=True) as caught,
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
        figures_of(figure.plot_size),
    ):
        warnings.simplefilter("always")
        drawn = np.ravel(np.asarray(draw(), object))[0].figure.figure  # Past any subfigure.
        drawn.draw_without_rendering()  # Square axes move as they are laid out, so that is done once more.
        with atomic_file(path) as file:
            dots = _DOTS_AN_INCH if figure.plot_size is None else _FOR_PRINT
            drawn.savefig(file, format=Path(path).suffix[1:].lower(), dpi=dots)
    troubles = " ".join(str(warning.message) for warning in caught)
    if "Glyph" in troubles and not path.lower().endswith(".svg"):
        notice(
            "The figure's font lacks some letters of the labels. An .svg shows them in the viewer's fonts."
        )
    if "constrained_layout" in troubles:
        notice("The labels do not all fit the figure. Give a larger --plot-size.")
    notice(f"Drew {path}.")
    if caption := next((ax.get_label() for ax in drawn.axes if " " in ax.get_label()), ""):
        notice(f"A caption for it: {caption}")
