"""A result: what the writers, the page and the stored file take, and what the public classes are views of."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from biperc._errors import counted
from biperc._model.changes import FollowedFindings, GroupChange
from biperc._model.columns import Column, finding_columns
from biperc._model.fit import Fit
from biperc._model.graph import SIDES, Graph
from biperc._model.groups import Groups
from biperc._model.lineage import FINDING, REGION, Lineage
from biperc._model.runs import USUAL_TOP, DetectRun, DiscoverRun, Invocation, RankRun, RegionsRun, Run
from biperc._model.tree import USUAL_DEPTH, Tree
from biperc._model.windows import as_option, checked_window


class Facts(NamedTuple):
    """What a search learned beside its groups. Each is None in a kind of run that does not learn it."""

    communities: int | None = None  # How many there are, before the filters.
    searched: int | None = None  # How many settings `discover` searched,
    unaffordable: list[list[Any]] | None = None  # and the α, β and chance of those that it could not.
    windows: list[float] | None = None  # Those that it tried on a log, in seconds.
    best_score: float | None = None  # Of any group, times aside.
    narrow_side: str | None = None  # The side with few vertices, if the graph is lopsided.
    queue_length: int | None = None  # How many findings `--in-step` gave.
    usual_spread: float | None = None  # In a log: the seconds between two accounts on one item.

    def stated(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    @classmethod
    def among(cls, figures: dict[str, Any]) -> "Facts":
        """From a stored result's figures, which hold them under their own names."""
        return cls(**{name: figures[name] for name in cls._fields if name in figures})


@dataclass(frozen=True, eq=False)
class Result:
    """Its kind is the type of its run."""

    graph: Graph
    run: Run
    groups: Groups  # The communities, or the findings.
    facts: Facts
    stats: dict[str, Any]  # Only ever shown. It is public, so a user may even change it.
    fit: Fit | None = None  # Once the regions are fitted,
    regions: Groups | None = None  # and once their members are listed.
    asked_depth: int | None = None  # Of the regions.
    awaits_findings: bool = False  # Regions can be fitted first. `groups` is then empty, and `facts` too.
    lineage: Lineage = Lineage()  # noqa: RUF009
    followed: FollowedFindings | None = None  # After an earlier run. The fit has the same for the regions.

    @property
    def search(self) -> DetectRun | RankRun | DiscoverRun:
        """The run that gave `groups`."""
        return self.run.findings if isinstance(self.run, RegionsRun) else self.run

    @property
    def thresholds(self) -> DetectRun | None:
        """The one setting at which all of `groups` are communities. `discover` has none."""
        if isinstance(self.search, DiscoverRun):
            return None
        return self.search.detect if isinstance(self.search, RankRun) else self.search

    @property
    def has_findings(self) -> bool:
        return not isinstance(self.run, DetectRun)

    @property
    def shows_regions(self) -> bool:
        """Whether its files and pictures have them. A ranked result answers a question about one setting."""
        return isinstance(self.run, DiscoverRun | RegionsRun)

    @property
    def subject(self) -> Groups:
        """The groups that were asked for, which its tables list."""
        return self.listed_regions() if isinstance(self.run, RegionsRun) else self.groups

    @property
    def noun(self) -> str:
        """What a table calls its column of ids."""
        return "region" if isinstance(self.run, RegionsRun) else "community"

    @property
    def narrow_side(self) -> int | None:
        return None if self.facts.narrow_side is None else SIDES.index(self.facts.narrow_side)

    def finding_columns(self) -> tuple[Column, ...]:
        return finding_columns(self.graph, self.narrow_side is not None) if self.has_findings else ()

    def fitted(self) -> Fit:
        """Nothing below the public classes fits regions, as only those know the limits."""
        assert self.fit is not None, "the regions are not fitted"
        return self.fit

    @property
    def depth(self) -> int:
        """To which it shows the regions. Only its tables of regions stop at 1 unless another was asked."""
        return self.asked_depth or USUAL_DEPTH

    def stated(self) -> dict[str, Any]:
        return self.run.stated() | ({"depth": self.asked_depth} if self.asked_depth else {})

    def tree(self) -> Tree:
        """No deeper than it shows, whatever else has been fitted."""
        return self.fitted().tree.cut(self.depth)

    def listed_regions(self) -> Groups:
        assert self.regions is not None, "the regions are not listed"
        return self.regions

    def keyed(self) -> Self:
        """With today's keys and labels among the columns of its findings and its listed regions."""
        regions = self.regions
        if regions is not None:
            regions = self.lineage.on(regions, REGION, self.fitted().followed)
        return replace(self, groups=self.lineage.on(self.groups, FINDING, self.followed), regions=regions)

    def region_keys(self) -> list[str]:
        """By id, as deep as parts have been sought."""
        fit = self.fitted()
        inherited = fit.followed.keys if fit.followed else {}
        return [self.lineage.key(REGION, region, inherited) for region in range(fit.tree.size)]

    def keys(self) -> list[str]:
        """Of its regions and findings, and of those that it tells of as gone or not listed."""
        earlier = [
            change.key for kind in (self.changes().values() if self.followed else ()) for change in kind
        ]
        return list(dict.fromkeys([*self.region_keys(), *self.groups.columns["key"], *earlier]))

    def changes(self) -> dict[str, list[GroupChange]]:
        """By kind, since the earlier run."""
        regions = self.fitted().followed
        assert regions is not None and self.followed is not None, "there is no earlier run"
        shown = [change for change in regions.changes if (change.depth or 1) <= self.depth]
        return {"region": shown, "finding": self.followed.changes}

    def with_subject(self, groups: Groups) -> Self:
        if isinstance(self.run, RegionsRun):
            return replace(self, regions=groups)
        return replace(self, groups=groups, regions=None)  # A listing names the findings in each region.

    def of_findings(self) -> Self:
        """The same result, with its findings as the subject."""
        return replace(self, run=self.search, regions=None)

    def regions_headline(self) -> str:
        ids, count = self.listed_regions().ids, self.fitted().size
        listed, parts = int(np.count_nonzero(ids < count)), int(np.count_nonzero(ids >= count))
        line = counted(count, "region") if listed == count else f"{listed} of {counted(count, 'region')}"
        if not parts:
            return line
        if not listed:
            return f"{counted(parts, 'part')} within {counted(count, 'region')}"
        return f"{line} with {counted(parts, 'part')}"

    def headline(self) -> str:
        if isinstance(self.run, RegionsRun):
            return self.regions_headline()
        nouns = ("finding", "findings") if self.has_findings else ("community", "communities")
        line = counted(len(self.groups), *nouns)
        if (run := self.thresholds) is None:
            return f"{line} in step" if self.is_queue else line
        line += f" at α={run.alpha}, β={run.beta}"
        if window := checked_window(run.window):
            line += f", window {as_option(window)}"
        if run.max_chance is not None:
            line += f", chance at most {run.max_chance:g}"
        return f"{line} (Lehmann's model)" if run.model == "lehmann" else line

    @property
    def is_selection(self) -> bool:
        """Whether it lacks some groups that come before its last one, or has them in another order."""
        if (
            isinstance(self.run, RegionsRun)
            and not np.isin(np.arange(self.fitted().size), self.subject.ids).all()
        ):
            return True
        if self.is_queue:
            return len(self.groups) != self.facts.queue_length
        return not np.array_equal(self.groups.ids, np.arange(len(self.groups)))

    @property
    def is_queue(self) -> bool:
        return isinstance(self.search, DiscoverRun) and self.search.in_step

    def invocation(self) -> Invocation:
        """That which makes it again; or if it `is_selection`, makes a result that holds it."""
        command, options = self._invocation_of_run()
        if self.asked_depth and command != "detect":
            options = options | {"depth": self.asked_depth}
        if self.lineage.run > 1:
            options = options | {"since": self.lineage.since_file or "EARLIER.biperc"}
            options |= {"afresh": True} if self.fit and self.fit.behind is None else {}
        return Invocation(command, options)

    def _invocation_of_run(self) -> Invocation:
        run, top = self.run, int(self.groups.ids.max(initial=-1)) + 1
        if self.is_queue:
            return self.search.invocation(self.facts.queue_length or None)
        if isinstance(run, DetectRun):
            return run.invocation(None if top == self.facts.communities else top)
        if isinstance(run, DiscoverRun) and self.fit and self.fit.asked_count:
            run = RegionsRun(run, self.fit.asked_count)
        search = self.search
        if isinstance(run, RegionsRun) and isinstance(search, DiscoverRun):
            was_cut = search.top is not None and top == search.top < USUAL_TOP
            if top <= USUAL_TOP and not was_cut:
                return run.invocation(None)
        # With no finding, any --top but 0 gives none again.
        return run.invocation(top if top or (isinstance(search, DiscoverRun) and search.top == 0) else None)

    def _arrays(self) -> list[Any]:
        groups = self.groups
        arrays = [groups.ids, *groups.members[0], *groups.members[1]]
        arrays += [groups.columns[column.name] for column in self.finding_columns()]
        if groups.timing:
            arrays += [groups.timing.windows, groups.timing.starts.members]
        if isinstance(self.run, RegionsRun):
            regions = self.listed_regions()
            arrays += [regions.ids, *regions.members[0], *regions.members[1], *(regions.shares or ())]
        return arrays

    def _question(self) -> tuple[Any, ...]:
        run = self.thresholds
        return self.noun, run and (run.alpha, run.beta, run.model, run.max_chance or 1)

    def equals(self, other: "Result") -> bool:
        """In its graph, its thresholds, its model and its groups, by whichever algorithm."""
        ours, theirs = self._arrays(), other._arrays()
        return (
            self._question() == other._question()
            and len(ours) == len(theirs)
            and all(map(np.array_equal, ours, theirs))
            and self.graph.equals(other.graph)
        )
