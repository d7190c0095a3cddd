"""Draws the manual's images from real results: python docs/make_images.py

It needs the `test` extra, and Chromium on PATH.
"""

import sys
import tempfile
from pathlib import Path

from matplotlib import pyplot

import biperc

DOCS = Path(__file__).parent
sys.path[:0] = [str(DOCS.parent / folder) for folder in ("benchmarks", "tests")]


def definition() -> None:
    from graphs import FIGURE_1

    found = biperc.find_communities(FIGURE_1, 2, 2)
    figure, axes = pyplot.subplots(2, 2, figsize=(9, 4.2), layout="constrained")
    for ax, community in zip(axes.flat, found, strict=True):
        inside, count = community.edges(), len(list(community.bicliques()))
        for edge in FIGURE_1:
            style = {"color": "0.1", "linewidth": 1.8} if edge in inside else {"color": "0.82", "zorder": 1}
            ax.plot([int(name[1]) for name in edge], [1, 0], **style)
        sides = zip(
            "uv", (1, 0), ("#1f6fb2", "#d9730d"), "os", (community.left, community.right), strict=True
        )
        for letter, height, colour, marker, members in sides:
            for place in range(7):
                member = f"{letter}{place}" in members
                ax.plot(
                    place, height, marker, markersize=19, color=colour if member else "0.88", clip_on=False
                )
                ax.text(
                    place,
                    height,
                    f"{letter}{place}",
                    ha="center",
                    va="center",
                    size=9,
                    color="white" if member else "0.3",
                )
        ax.set_title(f"Community {community.id}: {count} maximal biclique{'s' * (count > 1)}", size=11)
        ax.set(xlim=(-0.5, 6.5), ylim=(-0.3, 1.2))
        ax.set_axis_off()
    figure.savefig(DOCS / "images" / "definition.png", dpi=110)


def imports() -> None:
    from browser import open_browser

    examples = DOCS.parent / "examples"
    found = biperc.discover(examples / "python_imports.csv", left_table=examples / "python_modules.csv")
    with tempfile.TemporaryDirectory() as folder, open_browser() as browser:
        found.write(report := Path(folder, "report.html"))
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto(report.as_uri())
        page.wait_for_selector("body[data-ready]")
        page.screenshot(path=DOCS / "images" / "report.png")


def timeline() -> None:
    found = biperc.discover(DOCS.parent / "examples" / "synthetic_shares.csv", time_column="time")
    found[0].plot().figure.savefig(DOCS / "images" / "timeline.png", dpi=100)


def flow() -> None:
    spring, summer, labels = (
        DOCS.parent / "examples" / f"synthetic_{name}.csv" for name in ("spring", "summer", "labels")
    )
    found = biperc.discover(summer, since=biperc.discover(spring), labels=labels)
    found.plot_changes().figure.savefig(DOCS / "images" / "flow.png", dpi=90)


if __name__ == "__main__":
    definition()
    imports()
    timeline()
    flow()
