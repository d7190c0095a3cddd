"""The files that a command was asked for. They are checked before the work, and each gets its try after."""

from __future__ import annotations

import functools
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from biperc._cli.console import ProgressBar, notice
from biperc._cli.options import Output
from biperc._errors import OutputError
from biperc._files import atomic_file, check_writable
from biperc._streams import is_stream
from biperc._writing.target import BINARY, Target, format_of

_FIGURES = (".png", ".svg", ".pdf")


def _place(path: str) -> Any:
    return path if path == "-" or is_stream(path) else Path(path).resolve()


def _targets(out: Output, known: tuple[str, ...], source: str) -> list[Target]:
    paths = list(out.output or ([] if out.format is None else ["-"]))
    for path in paths:
        if path != "-":
            check_writable(path, source)
    paths = list({_place(path): path for path in paths}.values())
    named = [format_of(path) in known for path in paths]
    targets = []
    for path, has_format in zip(paths, named, strict=True):
        # Among several, --format is for those whose names give none.
        name = None if has_format and not all(named) else out.format or ("jsonl" if path == "-" else None)
        targets.append(Target.of(None if path == "-" else path, name, known, out.exact_labels))
        if path == "-" and targets[-1].format in BINARY and sys.stdout.isatty():
            raise OutputError(f"{targets[-1].format} is not text. Write it to a file with -o.")
    return targets


def _save_figure(path: str, draw: Callable[[], Any]) -> None:
    import matplotlib
    import numpy as np

    matplotlib.use("agg")
    # Text stays text in SVG and PDF, so that it can be edited and searched.
    with (
        warnings.catch_warnings(record=True) as caught,
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
    ):
        warnings.simplefilter("always")
        figure = np.ravel(draw())[0].figure
        with atomic_file(path) as file:
            figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=160)
    if any("Glyph" in str(own.message) for own in caught) and not path.lower().endswith(".svg"):
        notice(
            "The figure's font lacks some letters of the labels. An .svg shows them in the viewer's fonts."
        )
    notice(f"Drew {path}.")


def _try_each(steps: Sequence[Callable[[], None]]) -> None:
    problems = []
    for step in steps:
        try:
            step()
        except BrokenPipeError:  # The reader of standard output has seen enough.
            pass
        except OutputError as error:
            problems.append(str(error))
    if problems:
        raise OutputError(" ".join(problems))


class Delivery:
    """With no `targets`, a summary is wanted."""

    def __init__(self, out: Output, known: tuple[str, ...], source: str, plot: str | None = None) -> None:
        source = "/dev/stdin" if source == "-" else source
        self.targets, self._plot = _targets(out, known, source), plot
        if plot is None:
            return
        if Path(plot).suffix.lower() not in _FIGURES:
            raise OutputError(f"Cannot tell what to draw {plot} as. End its name in .png, .svg or .pdf.")
        check_writable(plot, source)
        if _place(plot) in map(_place, out.output or ()):
            raise OutputError(f"The figure and the data would both go to {plot}. Give each its own file.")

    def send(
        self,
        write: Callable[[Target], None],
        what: str | Callable[[Target], str],
        draw: Callable[[], Any] | None = None,
    ) -> None:
        """Files come before streams, whose readers may keep us waiting."""

        def send_one(target: Target) -> None:
            if target.path is None and sys.stdout.isatty():
                ProgressBar.finish()
            write(target)
            if target.path is not None:
                notice(f"Wrote {what if isinstance(what, str) else what(target)} to {target.path}.")

        files: list[Callable[[], None]] = []
        streams: list[Callable[[], None]] = []
        for target in self.targets:
            steps = streams if target.path is None or is_stream(target.path) else files
            steps.append(functools.partial(send_one, target))
        if self._plot and draw:
            files.append(functools.partial(_save_figure, self._plot, draw))
        _try_each(files + streams)
