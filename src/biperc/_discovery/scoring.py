"""What `discover` asks of a way of scoring. A new one is a class like this, and a line in `scorings_of`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from biperc._arrays import Array, Lists
from biperc._discovery.fold import Judge
from biperc._discovery.grid import Chain
from biperc._discovery.ladder import Ladder
from biperc._discovery.pool import Pool
from biperc._discovery.ranking import Setting
from biperc._execution.runner import Runner
from biperc._execution.watch import Watch
from biperc._model.graph import Graph

Sift = Callable[[list[Lists], Setting], Pool]
"""Gives the candidates among one setting's communities. It serves one thread."""


class Sifter(Protocol):
    """The part of a scoring that travels to a cluster's workers."""

    def start(self, watch: Watch) -> Sift: ...


class Scoring(Protocol):
    graph: Graph  # Its candidates are communities of this one.
    stage: str = ""  # Tells the tasks that sift for it from others in a checkpoint.
    narrow_side: int | None = None  # The side whose sets it scores, if it does.

    def chains(self, ladder: Ladder) -> Iterable[Chain]:
        """The settings that it wants searched. Other scorings of its graph see those communities too."""
        return ()

    def sifter(self, whole_result: bool = False) -> Sifter:
        """It keeps more of a setting's communities if no other setting is searched."""

    def scored(self, pool: Pool, effort: float) -> Pool:
        """With the scores that sifting left for later."""
        return pool

    def improved(self, pool: Pool, effort: float, searched_share: float, runner: Runner) -> tuple[Pool, int]:
        """With better candidates that these point to, and the work that they took.

        `searched_share` is that of `Candidates`.
        """
        return pool, 0

    def judge(self, pool: Pool) -> Judge: ...

    def vertices(self, members: list[Array]) -> list[Array]:
        """A candidate's members as vertices of the user's graph."""
        return members

    def upholds(self, pool: Pool, place: int) -> bool:
        """A last test, which would cost too much for every candidate."""
        return True

    def repeats(self, finding: "Taken", better: "Taken") -> bool:
        """Whether a finding adds nothing to a better one. One is this scoring's, and one an earlier one's."""
        return False

    def restated(self, finding: "Taken", pool: Pool) -> "Taken | None":
        """A later scoring's finding as one of this pool, if that says the same more sharply."""
        return None

    def columns(self, members: tuple[Lists, Lists]) -> dict[str, Array]:
        """More figures on its findings. Those of other scorings get 0."""
        return {}

    def occasions(self, members: list[Array]) -> tuple[int, Array, Array]:
        """The window in milliseconds or 0, and where each occasion starts and stops among the events."""
        return 0, members[1][:0], members[1][:0]


class Taken(NamedTuple):
    """A finding, as its scoring's fold gives it."""

    score: float
    scoring: Scoring
    place: int  # In that scoring's pool.
    vertices: list[Array]
