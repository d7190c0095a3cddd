"""The list of commands."""

from typing import Annotated

import typer

from biperc._cli import bicliques, bitruss, compare, core, detect, info, query, report, sweep
from biperc._cli.running import command
from biperc._version import __version__

app = typer.Typer(
    help="Find overlapping communities in bipartite graphs, exactly, by biclique percolation.",
    epilog="Start with: biperc detect GRAPH -a 3 -b 3",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"biperc {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


for body in (
    detect.detect,
    info.info,
    sweep.sweep,
    query.query,
    report.report,
    compare.compare,
    bicliques.bicliques,
    core.core,
    bitruss.bitruss,
):
    app.command()(command(body))
