"""A graph's records inside a .biperc file."""

from typing import Any

from biperc._model.records import Records


def record_parts(records: Records) -> dict[str, Any]:
    raise NotImplementedError
