"""Everything that the command line shows a person. Users' text is never read as markup or controls."""

import sys
import time
from collections.abc import Iterable, Sequence
from typing import Any

from biperc._system.safe_text import printable

_SECONDS_BEFORE_A_BAR = 1.0


def notice(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def say(text: str = "") -> None:
    ProgressBar.finish()
    print(printable(text))


def say_wrapped(text: str, indent: int, hanging: int = 2) -> None:
    import shutil
    import textwrap

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 110
    margins = {"initial_indent": " " * indent, "subsequent_indent": " " * (indent + hanging)}
    for line in textwrap.wrap(printable(text), max(width, 40), break_on_hyphens=False, **margins):  # type: ignore[arg-type]
        say(line)


def show_table(
    columns: Sequence[str], rows: Iterable[Sequence[object]], text_columns: Sequence[int] = ()
) -> None:
    """Numbers keep their width; the `text_columns` wrap."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    ProgressBar.finish()
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, name in enumerate(columns):
        wraps = place in text_columns
        table.add_column(
            Text(printable(name)), justify="left" if wraps else "right", no_wrap=not wraps, overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 110 if text_columns else 4000)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


class ProgressBar:
    """Appears once a run proves long, and only on a terminal. There is one at a time."""

    _bar: Any = None
    _finished = False

    def __init__(self) -> None:
        self._started, self._phase, self._task = time.perf_counter(), "", None
        ProgressBar._finished = not sys.stderr.isatty()

    def __call__(self, phase: str, share: float | None) -> None:
        if ProgressBar._finished or time.perf_counter() - self._started < _SECONDS_BEFORE_A_BAR:
            return
        if ProgressBar._bar is None:
            from rich import console, progress

            columns = [
                progress.TextColumn("{task.description}"),
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TimeElapsedColumn(),
                progress.TimeRemainingColumn(),
            ]
            ProgressBar._bar = progress.Progress(
                *columns, console=console.Console(stderr=True), transient=True, redirect_stdout=False
            )
            ProgressBar._bar.start()
        bar = ProgressBar._bar
        if phase != self._phase:
            if self._task is not None:
                bar.remove_task(self._task)
            self._phase, self._task = (
                phase,
                bar.add_task(phase.capitalize(), total=None if share is None else 1),
            )
        bar.update(self._task, completed=share or 0)

    @classmethod
    def finish(cls) -> None:
        """Take the bar away for good, before results go to the same terminal."""
        cls._finished = True
        if cls._bar is not None:
            cls._bar.stop()
