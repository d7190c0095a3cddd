"""A paragraph of methods with one run's settings, and the papers that it cites."""

from typing import NamedTuple

from biperc._errors import counted
from biperc._model.result import Result
from biperc._model.runs import DetectRun, DiscoverRun
from biperc._model.windows import checked_window, in_words
from biperc._system.safe_text import printable
from biperc._version import __version__

# By the words with which the paragraph cites them.
_REFERENCES = {
    "Ball et al., 2011": "Ball, B., Karrer, B. and Newman, M. E. J. (2011). Efficient and principled method "
    "for detecting communities in networks. Physical Review E 84, 036103.",
    "Barber, 2007": "Barber, M. J. (2007). Modularity and community detection in bipartite networks. "
    "Physical Review E 76, 066102.",
    "Lehmann et al., 2008": "Lehmann, S., Schwartz, M. and Hansen, L. K. (2008). Biclique communities. "
    "Physical Review E 78, 016108.",
    "Saracco et al., 2015": "Saracco, F., Di Clemente, R., Gabrielli, A. and Squartini, T. (2015). "
    "Randomizing bipartite networks: the case of the World Trade Web. Scientific Reports 5, 10595.",
    "Traag et al., 2019": "Traag, V. A., Waltman, L. and van Eck, N. J. (2019). From Louvain to Leiden: "
    "guaranteeing well-connected communities. Scientific Reports 9, 5233.",
    "Zeng et al.": "Zeng, Y., Li, R.-H., Dai, Q. and Wang, G. A Computationally Efficient Framework for "
    "Overlapping Community Detection in Large Bipartite Graphs.",
}
_SOFTWARE = (
    "The biperc developers. biperc: exact overlapping communities in bipartite graphs, "
    f"version {__version__}."
)
_CHANCE = (
    "the bipartite configuration model (Saracco et al., 2015), which keeps each vertex's expected degree"
)


class Methods(NamedTuple):
    paragraph: str
    references: list[str]


def _graph(result: Result) -> str:
    graph = result.graph
    left, right = (
        f"{size:,} {printable(name)}" for size, name in zip(graph.shape, graph.side_names, strict=True)
    )
    return (
        f"A bipartite graph of {left} and {right} vertices, with {counted(graph.n_edges, 'edge')}, "
        f"was analysed with biperc {__version__}."
    )


def _detection(run: DetectRun) -> list[str]:
    source = "Lehmann et al., 2008" if run.model == "lehmann" else "Zeng et al."
    sentences = [
        f"Communities were found by biclique percolation ({source}) at α = {run.alpha} and β = {run.beta}."
    ]
    if run.max_chance is not None:
        sentences.append(f"Only edges with a probability of at most {run.max_chance:g} by chance were used.")
    if run.drop_minimal:
        sentences.append("Communities of exactly α × β vertices were left out.")
    return sentences


def _discovery(result: Result, run: DiscoverRun) -> list[str]:
    settings = counted(result.facts.searched or 0, "setting")
    return [
        f"Communities were found by biclique percolation (Zeng et al.) at {settings} of its thresholds, "
        f"with effort {run.effort:g} and seed {run.seed}."
    ]


def _choice(result: Result) -> list[str]:
    count = len(result.groups)
    if not result.has_findings:
        total = result.facts.communities
        chosen = "" if total in (None, count) else f", chosen from {total:,}"
        return [
            f"The result has {counted(count, 'community', 'communities')}{chosen}.",
            f"Chance was taken to be {_CHANCE}.",
        ]
    which = " whose accounts act in step" if result.is_queue else ""
    return [
        f"Each was scored against {_CHANCE}, and similar ones were merged.",
        f"The result lists {counted(count, 'finding')}{which}.",
        "A finding is an exact community at its settings, which does not imply that it would survive a "
        "change in the data.",
    ]


def _times(result: Result) -> list[str]:
    tried = result.facts.windows or []
    if result.thresholds and result.thresholds.window:
        tried = [result.thresholds.window]
    if not tried:
        return []
    windows = ", ".join(in_words(checked_window(seconds) or 0) for seconds in tried)
    return [
        f"Each item's timeline was cut into occasions no longer than a window ({windows}), and chance kept "
        "those timelines, so that a rush on something popular is no surprise."
    ]


def _regions(result: Result) -> list[str]:
    fit = result.fitted()
    edges = "the edges" if result.graph.weights is None else "the edges and their weights"
    start = "Leiden modules (Traag et al., 2019)" if fit.behind is None else "those of an earlier run"
    count = "as asked" if fit.asked_count else "a number chosen on held-out edges"
    number = counted(fit.size, "region") + (f", {count}" if fit.behind is None else "")
    sentences = [
        f"Regions were estimated by a Poisson mixture over {edges} (Ball et al., 2011), "
        f"starting from {start}.",
        f"The fit has {number}.",
        f"Their bipartite modularity (Barber, 2007) is {fit.modularity:.2f}, on a scale that ends at 1.",
    ]
    if result.depth > 1:
        sentences.append(
            f"They were split into parts, to depth {result.depth}, where held-out edges bore that out."
        )
    return [*sentences, fit.evidence]


def methods_of(result: Result, with_regions: bool) -> Methods:
    if isinstance(result.search, DiscoverRun):
        search = _discovery(result, result.search)
    else:
        assert result.thresholds is not None
        search = _detection(result.thresholds)
    regions = _regions(result) if with_regions else []
    paragraph = " ".join([_graph(result), *search, *_choice(result), *_times(result), *regions])
    papers = [reference for words, reference in _REFERENCES.items() if f"({words})" in paragraph]
    return Methods(paragraph, [*papers, _SOFTWARE])
