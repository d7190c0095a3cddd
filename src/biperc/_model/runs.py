"""What a run was asked for, with a type for each kind of run."""

import numbers
from typing import Any, NamedTuple

from biperc._errors import InputError, one_of, whole_number
from biperc._model.windows import checked_window, in_seconds
from biperc._system.flags import flag

ENGINES = ("auto", "link", "sink")
ALGORITHMS = (*ENGINES, "mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p")
MODELS = ("bcpc", "lehmann")
USUAL_TOP = 30  # Findings.


class Invocation(NamedTuple):
    """A command, and its options by their names in Python."""

    command: str
    options: dict[str, Any]


def checked_chance(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not (isinstance(value, numbers.Real) and 0 < float(value) <= 1):
        raise InputError(f"{flag('--max-chance')} must be above 0 and at most 1, such as 0.1, not {value!r}.")
    return float(value)


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


class DetectRun(NamedTuple):
    """All communities at one pair of thresholds."""

    alpha: int
    beta: int
    algorithm: str = "auto"
    model: str = "bcpc"
    drop_minimal: bool = False
    max_chance: float | None = None
    window: Any = None  # In seconds, once it is checked.

    def checked(self) -> "DetectRun":
        algorithm, model = (
            one_of("algorithm", self.algorithm, ALGORITHMS),
            one_of("model", self.model, MODELS),
        )
        if model == "lehmann" and algorithm not in ("auto", "link"):
            raise InputError(f"The algorithm {algorithm} finds only the model bcpc. Use link for lehmann.")
        alpha, beta = whole_number("alpha", self.alpha), whole_number("beta", self.beta)
        chance, window = checked_chance(self.max_chance), checked_window(self.window)
        return DetectRun(
            alpha, beta, algorithm, model, bool(self.drop_minimal), chance, window and in_seconds(window)
        )

    def stated(self) -> dict[str, Any]:
        return _given(self._asdict())

    def invocation(self, top: int | None) -> Invocation:
        """That which repeats the run, and keeps so many of its groups."""
        usual = self._field_defaults
        options = {name: value for name, value in self.stated().items() if value != usual.get(name)}
        return Invocation("detect", options | _given({"top": top}))


class RankRun(NamedTuple):
    """The communities of one run that are more than chance."""

    detect: DetectRun

    def stated(self) -> dict[str, Any]:
        return self.detect.stated()

    def invocation(self, top: int | None) -> Invocation:
        return Invocation("detect", self.detect.invocation(None).options | _given({"rank": True, "top": top}))


class DiscoverRun(NamedTuple):
    """Findings from many settings."""

    effort: float = 1.0
    seed: int = 0
    window: float | None = None  # In seconds.
    top: int | None = USUAL_TOP  # A stored result has the usual one, and only its ids tell of another.
    in_step: bool = False  # Only the findings that are, the strongest first.

    def stated(self) -> dict[str, Any]:
        options = {"effort": self.effort, "seed": self.seed, "window": self.window}
        return _given(options | {"in_step": self.in_step or None})

    def invocation(self, top: int | None) -> Invocation:
        return Invocation("discover", self.stated() | _given({"top": top}))


class RegionsRun(NamedTuple):
    """The regions, with the findings of another run in them."""

    findings: RankRun | DiscoverRun
    asked_count: int | None = None
    min_share: float | None = None

    def stated(self) -> dict[str, Any]:
        search = self.findings.stated() if isinstance(self.findings, DiscoverRun) else {}
        return _given({"count": self.asked_count, "min_share": self.min_share}) | search

    def invocation(self, top: int | None) -> Invocation:
        """`top` is that of the findings, unless they are those that `regions` gives too.

        Any other findings need their own command, which gives the same regions.
        """
        if (
            top is None
            and isinstance(self.findings, DiscoverRun)
            and self.findings.window is None
            and not self.findings.in_step
        ):
            return Invocation("regions", self.stated())
        return self.findings.invocation(top)


Run = DetectRun | RankRun | DiscoverRun | RegionsRun
