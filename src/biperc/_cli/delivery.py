"""The files that a command was asked for. They are checked before the work, and each gets its try after."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol

from biperc._cli.console import ProgressBar, notice
from biperc._cli.drawing import check_figure, save_figure
from biperc._cli.options import Output, Plot
from biperc._errors import OutputError
from biperc._system.files import StrPath, check_writable
from biperc._system.paths import matching
from biperc._system.streams import STANDARD_OUTPUT, is_stream, our_descriptor
from biperc._writing.target import BINARY, GRAPHS, RESULTS, TABLES, Target, format_of

__all__ = ["GRAPHS", "RESULTS", "TABLES", "Delivery"]


def _place(path: StrPath) -> StrPath:
    return path if path == "-" or is_stream(path) else Path(path).resolve()


def _is_standard_output(target: Target) -> bool:
    return target.path is None or our_descriptor(target.path) == STANDARD_OUTPUT


def _targets(out: Output, known: tuple[str, ...], sources: list[str]) -> list[Target]:
    paths = list(out.output or ([] if out.format is None else ["-"]))
    for path in paths:
        if path != "-":
            check_writable(path, *sources)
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


class Writer(Protocol):
    def __call__(self, path: StrPath | None, format: str | None, /, *, exact_labels: bool) -> None: ...


class Delivery:
    def __init__(
        self,
        out: Output,
        known: tuple[str, ...],
        files: dict[str, Any],
        figure: Plot | None = None,
        summary: str | None = None,
        vertices: str | None = None,
        events: str | None = None,
        changes: str | None = None,
        renewed: str | None = None,
    ) -> None:
        """`renewed` is a saved result that is read, and that a .biperc output may replace."""
        given = (path for some in files.values() for path in ([some] if isinstance(some, str) else some))
        sources = ["/dev/stdin" if one == "-" else one for path in given for one in matching(path)]
        self.targets, self.figure = _targets(out, known, sources), figure or Plot()
        self._summaries, self._vertices, self._events, self._changes = (
            _targets(Output([path], None, out.exact_labels), TABLES, sources) if path else []
            for path in (summary, vertices, events, changes)
        )
        self._renewed = None if renewed is None else _place(renewed)
        for target in self.targets + self._summaries + self._vertices + self._events + self._changes:
            if renewed and target.path and target.format != "biperc":
                check_writable(target.path, renewed)
        check_figure(self.figure, sources)
        taken = {_place(target.path): "the data" for target in self.targets if target.path}
        others = {
            "The summary": summary,
            "The vertices": vertices,
            "The events": events,
            "The changes": changes,
            "The figure": self.figure.plot,
        }
        for what, path in others.items():
            if (
                path
                and path != "-"
                and (other := taken.setdefault(_place(path), what.lower())) != what.lower()
            ):
                raise OutputError(f"{what} and {other} would both go to {path}. Give each its own file.")

    @property
    def wants_summary(self) -> bool:
        """Whether to tell a person the result. That must not run into a table on the same stream."""
        tables = self._vertices + self._summaries + self._events + self._changes
        return not self.targets and not any(map(_is_standard_output, tables))

    @property
    def shows_regions(self) -> bool:
        """Whether the findings' outputs include a file that has their regions."""
        beyond_tables = any(target.format not in TABLES for target in self.targets)
        return bool(beyond_tables or self.figure.plot or self._vertices or self._changes)

    @property
    def marks_regions(self) -> bool:
        """Whether the findings' outputs include one that gives each vertex's region without comment."""
        return bool(self._vertices) or any(target.format in GRAPHS for target in self.targets)

    @property
    def renews(self) -> bool:
        """Whether an output replaces the saved result that was read."""
        return any(target.path and _place(target.path) == self._renewed for target in self.targets)

    def send(
        self,
        write: Writer,
        what: str | Callable[[str], str],
        draw: Callable[[], object] | None = None,
        summarise: Writer | None = None,
        list_vertices: Writer | None = None,
        list_events: Writer | None = None,
        list_changes: Writer | None = None,
    ) -> None:
        """Files come before streams, whose readers may keep us waiting. `what` may depend on the format."""

        def send_one(target: Target, writer: Writer, told: str) -> None:
            if target.path is None and sys.stdout.isatty():
                ProgressBar.finish()
            writer(target.path, target.format, exact_labels=target.exact_labels)
            if target.path is not None:
                notice(f"Wrote {told} to {target.path}.")

        jobs = [
            (target, write, what if isinstance(what, str) else what(target.format)) for target in self.targets
        ]
        jobs += [(target, summarise, "the summary") for target in self._summaries if summarise]
        jobs += [
            (target, list_vertices, "a row for each vertex") for target in self._vertices if list_vertices
        ]
        jobs += [(target, list_events, "the rows behind them") for target in self._events if list_events]
        jobs += [(target, list_changes, "what changed") for target in self._changes if list_changes]
        renewals = [job for job in jobs if job[0].path and _place(job[0].path) == self._renewed]
        files: list[Callable[[], None]] = []
        streams: list[Callable[[], None]] = []
        for job in (job for job in jobs if job not in renewals):
            (streams if job[0].path is None or is_stream(job[0].path) else files).append(
                functools.partial(send_one, *job)
            )
        if self.figure.plot and draw:
            files.append(functools.partial(save_figure, self.figure, draw))
        _try_each(files + streams)
        for job in renewals:  # Last of all, so that a run that fails can be repeated from the same start.
            send_one(*job)
