"""The commands as Typer sees them, for the help and for command lines that are not plain."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from biperc._cli import COMMANDS, GROUPS
from biperc._cli.parameters import Parameter
from biperc._cli.running import Command
from biperc._version import __version__

_MOST_USED = ("output", "left_column", "right_column", "time_column", "top", "vertices")
_PANELS = (
    None,
    "Output",
    "Time",
    "From run to run",
    "Filters",
    "Names and attributes",
    "Reading the graph",
    "Limits",
    "Advanced",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"biperc {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, metavar=" ", help="Show the version."
        ),
    ] = False,
) -> None:
    """Find the groups in a bipartite graph, such as customers by products, by biclique percolation."""


def _without_type(option: Any) -> Any:
    if option is not None:
        option.metavar = " "  # As for our switches.
    return option


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:  # Typer's versions differ in these types.
        return _without_type(super().get_help_option(ctx))


class _Program(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _without_type(super().get_help_option(ctx))


def _panel(parameter: Parameter) -> str | None:
    return None if parameter.name in _MOST_USED else parameter.flag.panel


def _place_in_help(parameter: Parameter) -> tuple[int, bool, int]:
    """Within the first panel: what is required, what is most used, and then the rest."""
    rank = _MOST_USED.index(parameter.name) if parameter.name in _MOST_USED else len(_MOST_USED)
    return _PANELS.index(_panel(parameter)), parameter.default is not inspect.Parameter.empty, rank


def _for_typer(parameter: Parameter) -> inspect.Parameter:
    flag = parameter.flag
    shown: dict[str, Any] = {"metavar": flag.metavar, "help": flag.help, "show_default": False}
    made = (
        typer.Option(*flag.names, rich_help_panel=_panel(parameter), min=flag.min, **shown)
        if flag.names
        else typer.Argument(**shown)
    )
    annotation = Annotated[parameter.annotation, made]  # type: ignore[name-defined]
    return inspect.Parameter(
        parameter.name, inspect.Parameter.KEYWORD_ONLY, default=parameter.default, annotation=annotation
    )


def _callback(command: Command) -> Callable[..., None]:
    def run(**values: Any) -> None:
        raise typer.Exit(command.run(values))

    in_help = sorted(command.parameters, key=_place_in_help)
    parameters = list(map(_for_typer, in_help))
    run.__name__ = command.body.__name__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def build_app(words: list[str]) -> typer.Typer:
    """With only the command that the words name, if they name one: Typer takes a while over each."""
    app = typer.Typer(
        cls=_Program,
        callback=_options,
        epilog="Start with: biperc discover GRAPH",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        command = Command(name)
        about = inspect.getdoc(command.body) or ""
        text = "\n\n".join([*(f"$ {example}" for example in command.examples), about])
        group = next(title for title, names in GROUPS.items() if name in names)
        summary = about.partition("\n")[0]
        app.command(cls=_Command, help=text, short_help=summary, rich_help_panel=group)(_callback(command))
    return app
