"""Labels and names as Arrow's columns."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from biperc._arrays import Array
from biperc._model.graph import Graph
from biperc._system.late import pa


def label_column(labels: Array) -> Any:
    """Numbers, or else text."""
    if labels.dtype != object:
        return pa.array(labels)
    return text_column(list(map(str, labels)))


def text_column(texts: Iterable[str | None]) -> Any:
    cells = [None if text is None else text.encode(errors="backslashreplace") for text in texts]
    return pa.array(cells, pa.large_string())


def value_column(values: Array) -> Any:
    """One of `columns.py`. Unlike a label, None there is an empty cell."""
    return text_column(values) if values.dtype == object else pa.array(values)


def name_column(graph: Graph, side: int) -> Any:
    return label_column(np.array(graph.names_of(side), object))


def plain_schema(schema: Any) -> Any:
    """With the type of its values for a column that is held as a dictionary, which is only for speed."""
    return pa.schema(
        field.with_type(field.type.value_type) if pa.types.is_dictionary(field.type) else field
        for field in schema
    )
