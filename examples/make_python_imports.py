"""Lists which modules of Python's standard library import which, for the Python that runs it.

It writes python_imports.csv and python_modules.csv beside itself.
"""

import ast
import csv
import sys
import sysconfig
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

LIBRARY = Path(sysconfig.get_path("stdlib"))
NOT_THE_LIBRARY = {"site-packages", "test", "tests", "idle_test", "encodings"}


def imports(path: Path, package: str, known: set[str]) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{source}.{alias.name}" for alias in node.names)
            yield from (name if name in known else source for name in names)


def write(name: str, rows: list[tuple[object, ...]]) -> None:
    with Path(__file__).with_name(name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main() -> None:
    files = {}
    for path in LIBRARY.rglob("*.py"):
        parts = path.relative_to(LIBRARY).with_suffix("").parts
        if parts[0] in sys.stdlib_module_names and NOT_THE_LIBRARY.isdisjoint(parts):
            files[".".join(parts).removesuffix(".__init__")] = path, ".".join(parts[:-1])
    pairs = {(name, imported) for name, place in files.items() for imported in imports(*place, set(files))}
    write("python_imports.csv", [("module", "imports"), *sorted(pairs)])
    facts = [
        (name, name.partition(".")[0], path.read_bytes().count(b"\n"))
        for name, (path, _) in sorted(files.items())
    ]
    write("python_modules.csv", [("module", "package", "lines"), *facts])


if __name__ == "__main__":
    main()
