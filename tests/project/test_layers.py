"""Imports point only down, and the command line uses the public API."""

import ast
import graphlib
import re

from conftest import ROOT

SOURCE = ROOT / "src" / "biperc"
LAYERS = "_cli _api _report _writing _stored _attributes _reading _regions _discovery _analysis _communities"
LAYERS += " _bicliques _cohesion _kernels _execution"
# What the command line may share with the library: wording, files and limits, but no graph or result.
PLUMBING = r"biperc\._(cli\b.*|errors|flags|safe_text|files|streams|version|execution\.\w+|writing\.target)"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("biperc"):
            package = SOURCE.parent.joinpath(*node.module.split(".")).is_dir()
            yield from (f"{node.module}.{alias.name}" if package else node.module for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("biperc."))


def test_imports_point_only_down():
    depth = {name: place for place, name in enumerate(LAYERS.split())}
    assert set(depth) == {folder.name for folder in SOURCE.iterdir() if (folder / "__init__.py").exists()}
    upward = [
        (path.name, name)
        for path in SOURCE.rglob("*.py")
        for name in imports(path)
        if not path.name.startswith("__")
        and depth.get(name.split(".")[1], 99) < depth.get(path.relative_to(SOURCE).parts[0], 99)
    ]
    assert upward == []


def test_the_api_has_no_cycle():
    needs = {f"biperc._api.{path.stem}": set(imports(path)) for path in (SOURCE / "_api").glob("*.py")}
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > len(needs)


def test_the_command_line_uses_nothing_private():
    for path in (SOURCE / "_cli").glob("*.py"):
        assert [name for name in imports(path) if not re.fullmatch(PLUMBING, name)] == [], path
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Attribute) and re.match("_(?!_|asdict|exit|run_exitfuncs)", node.attr):
                assert ast.unparse(node.value) in ("self", "cls", "ProgressBar"), (path, node.attr)


def test_records_have_names_of_their_own():
    """Kernels know a record by its name, and two modules may first meet in a user's program."""
    sources = (path.read_text("utf-8") for path in SOURCE.rglob("*.py"))
    names = [name for text in sources for name in re.findall(r"class (\w+)\(Record\)", text)]
    assert len(names) == len(set(names)) > 20
