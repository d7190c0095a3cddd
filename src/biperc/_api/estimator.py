"""A biclustering estimator for scikit-learn."""

from typing import Any

from biperc._api.bipartite_graph import BipartiteGraph
from biperc._api.detection import find_communities
from biperc._errors import optional_library

optional_library("sklearn", "sklearn", "scikit-learn")

from sklearn.base import BaseEstimator, BiclusterMixin  # noqa: E402
from sklearn.utils.validation import validate_data  # noqa: E402


class BicliquePercolation(BiclusterMixin, BaseEstimator):
    """Finds biclusters in a matrix whose entries that are not 0 are edges. Rows are the left side.

    After `fit`, `rows_` and `columns_` are dense boolean arrays with a row for each community, and
    `communities_` is the `Communities`, whose sparse matrices suit large results better.

    Args:
        alpha, beta, model, drop_minimal, top, threads, max_chance: As in `find_communities`.

    Example:
        >>> model = biperc.BicliquePercolation(2, 2).fit([[1, 1, 0], [1, 1, 0], [0, 1, 1]])
        >>> model.rows_.tolist(), model.columns_.tolist()
        ([[True, True, False]], [[True, True, False]])
    """

    def __init__(
        self,
        alpha: int = 2,
        beta: int = 2,
        *,
        model: str = "bcpc",
        drop_minimal: bool = False,
        top: int | None = None,
        threads: int | None = None,
        max_chance: float | None = None,
    ) -> None:
        self.alpha = alpha
        self.beta = beta
        self.model = model
        self.drop_minimal = drop_minimal
        self.top = top
        self.threads = threads
        self.max_chance = max_chance

    def fit(self, X: Any, y: Any = None) -> "BicliquePercolation":
        """Find the communities of `X`, a dense or sparse matrix, and return the estimator. `y` is unused."""
        graph = BipartiteGraph.from_matrix(validate_data(self, X, accept_sparse="csr"))
        self.communities_ = find_communities(graph, **self.get_params())
        self.rows_ = self.communities_.left_membership.astype(bool).toarray()
        self.columns_ = self.communities_.right_membership.astype(bool).toarray()
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
