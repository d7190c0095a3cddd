"""Libraries that take long to import, and that many runs never use. Each is imported at its first use."""

import importlib
from typing import Any


class _Late:
    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # Tools that look a module over must not load it.
            raise AttributeError(attribute)
        return getattr(importlib.import_module(self.__name), attribute)


pa: Any = _Late("pyarrow")
pc: Any = _Late("pyarrow.compute")
pa_csv: Any = _Late("pyarrow.csv")
psutil: Any = _Late("psutil")
