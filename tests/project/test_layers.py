"""The structure of the source: imports point only down, and the model is frozen and typed."""

import ast
import collections
import graphlib
import re

import pytest
from conftest import ROOT

import biperc
from biperc._model.graph import Graph, Origin

SOURCE = ROOT / "src" / "biperc"
LAYERS = (
    "_cli _api _report _writing _stored _tables _following _attributes _reading _regions _discovery _analysis"
)
LAYERS += " _communities _bicliques _cohesion _kernels _execution _model _system"
# What the command line may share with the library: wording, files and limits, but no graph or result.
PLUMBING = r"biperc\._(cli\b.*|errors|system\.\w+|version|execution\.\w+|writing\.target)"
TREES = {path: ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}


def at_run_time(node):
    """A tree's nodes, but for those that only a type checker reads."""
    yield node
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from at_run_time(child)


def imports(nodes):
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("biperc"):
            folder = SOURCE.parent.joinpath(*node.module.split("."))
            for alias in node.names:
                is_module = (folder / alias.name).is_dir() or (folder / f"{alias.name}.py").exists()
                yield f"{node.module}.{alias.name}" if is_module else node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name.startswith("biperc"))


def package_of(path):
    return path.relative_to(SOURCE).parts[0]


def test_imports_point_only_down():
    depth = {name: place for place, name in enumerate(LAYERS.split())}
    assert set(depth) == {folder.name for folder in SOURCE.iterdir() if (folder / "__init__.py").exists()}
    depth["biperc"] = depth["_api"]
    upward = [
        (path.name, name)
        for path, tree in TREES.items()
        for name in imports(ast.walk(tree))
        if not path.name.startswith("__")
        and depth.get(name.removeprefix("biperc.").split(".")[0], 99) < depth.get(package_of(path), 99)
    ]
    assert upward == []


def check_for_cycles(trees):
    """Imports inside functions count. So does the package itself, which stands for all of the API."""
    needs = {name: set(imports(at_run_time(tree))) for name, tree in trees.items()}
    graphlib.TopologicalSorter(needs | {"biperc": set(needs)}).prepare()


def test_the_api_has_no_cycle():
    trees = {
        ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(".__init__"): tree
        for path, tree in TREES.items()
        if package_of(path) == "_api"
    }
    check_for_cycles(trees)
    for hidden in ("import biperc", "from biperc._api.results.findings import Findings"):
        with pytest.raises(graphlib.CycleError):
            check_for_cycles(trees | {"biperc._api.results.regions": ast.parse(f"def late():\n    {hidden}")})


def test_the_command_line_uses_nothing_private():
    for path in (SOURCE / "_cli").glob("*.py"):
        names = imports(ast.walk(TREES[path]))
        assert [name for name in names if name != "biperc" and not re.fullmatch(PLUMBING, name)] == [], path
        for node in ast.walk(TREES[path]):
            if isinstance(node, ast.Attribute) and re.match("_(?!_|asdict|exit|run_exitfuncs)", node.attr):
                assert ast.unparse(node.value) in ("self", "cls", "ProgressBar"), (path, node.attr)


def test_no_class_has_the_name_of_another():
    """Kernels also know a record by its name, and two modules may first meet in a user's program."""
    classes = (node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    counts = collections.Counter(node.name for node in classes)
    assert [name for name, count in counts.items() if count > 1] == []


def changes_to_graphs(tree):
    """Assignments to a field of something that is called a graph, and the ways round a frozen class."""
    fields = {*Graph.__dataclass_fields__, *Origin._fields, "sides", "_odds"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and node.attr in fields:
            if re.search("graph|origin|_model|whole", ast.unparse(node.value)):
                yield ast.unparse(node)
        elif isinstance(node, ast.Call) and re.search(
            r"^(vars|setattr|object\.__setattr__)\(\S*(graph|_model)|\._with\(\w+=", ast.unparse(node)
        ):
            yield ast.unparse(node)


def test_only_the_model_assigns_a_graphs_field():
    outside = (tree for path, tree in TREES.items() if package_of(path) != "_model")
    assert [change for tree in outside for change in changes_to_graphs(tree)] == []
    for line in ("found.graph.events = None", "vars(graph).update(left=0)", "graph._with(left=0)"):
        assert list(changes_to_graphs(ast.parse(line))), line
    with pytest.raises(AttributeError):
        biperc.BipartiteGraph()._model.events = None


def test_only_what_shows_stats_looks_inside_them():
    """`tests/api/test_model.py` also checks that no output changes when they do."""
    inside = re.compile(r"(?<!self)\.stats(\[|\.get\(|\.items\()|\bin \w+\.stats\b(?!\()")
    paths = [*SOURCE.rglob("*.py"), *SOURCE.rglob("*.html")]
    lines = {
        (path.name, line.strip())
        for path in paths
        for line in path.read_text("utf-8").splitlines()
        if inside.search(line)
    }
    assert any(name == "showing.py" for name, _ in lines)
    # Elsewhere, one phase's seconds are only added to another's.
    assert [line for name, line in lines if name != "showing.py" and '"seconds"' not in line] == []
