"""Libraries that take long to import, and that many runs never use. Each is imported at its first use."""

import contextlib
import importlib
import sys
import threading
from collections.abc import Iterator
from typing import Any


class _Late:
    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # Tools that look a module over must not load it.
            raise AttributeError(attribute)
        return getattr(importlib.import_module(self.__name), attribute)


@contextlib.contextmanager
def importing_meanwhile(module: str, threads: int) -> Iterator[None]:
    """For a module that is needed next, while NumPy works without the GIL."""

    def work() -> None:
        with contextlib.suppress(Exception):  # The real import will raise it again.
            importlib.import_module(module)

    helper = threading.Thread(target=work, daemon=True)
    if threads > 1 and module not in sys.modules:
        helper.start()
    try:
        yield
    finally:
        if helper.ident:
            helper.join()


pa: Any = _Late("pyarrow")
pc: Any = _Late("pyarrow.compute")
pa_csv: Any = _Late("pyarrow.csv")
psutil: Any = _Late("psutil")
