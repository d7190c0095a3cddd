"""The list of commands."""

import importlib
import inspect
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from biperc._cli.running import command
from biperc._version import __version__

COMMANDS = (
    "discover",
    "info",
    "query",
    "report",
    "detect",
    "sweep",
    "compare",
    "shuffle",
    "bicliques",
    "butterflies",
    "core",
    "bitruss",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"biperc {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find overlapping communities in bipartite graphs, exactly, by biclique percolation."""


class _Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:  # Typer's versions differ in these types.
        option = super().get_help_option(ctx)
        if option is not None:
            option.metavar = " "  # As for our own switches.
        return option


def build_app(words: list[str]) -> typer.Typer:
    """With only the command that the words name, if they name one: Typer takes a while over each."""
    app = typer.Typer(
        callback=_options,
        epilog="Start with: biperc discover GRAPH",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"biperc._cli.{name}")
        about = inspect.getdoc(getattr(module, name)) or ""
        text = "\n\n".join([*(f"$ {own}" for own in module.EXAMPLES), about])
        app.command(cls=_Command, help=text, short_help=about.partition("\n")[0])(
            command(getattr(module, name))
        )
    return app
