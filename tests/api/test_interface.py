"""What an editor, `help()` and a type checker make of the public names."""

import dataclasses
import doctest
import inspect
import re
import subprocess
import sys
from functools import cached_property

import pytest
from graphs import FIGURE_1

import biperc
from biperc._api.options import SourceOptions, shared_options
from biperc._reading.reading import ReadOptions
from biperc._system.flags import SHORT_NAMES

PUBLIC = {
    name: getattr(biperc, name) for name in [*biperc.__all__, "BicliquePercolation"] if name != "__version__"
}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}
TAKING_A_GRAPH = [
    name
    for name, value in FUNCTIONS.items()
    if {"graph", "source"} & set(inspect.signature(value).parameters)
]


def listed(text):
    """The names that a docstring's lists explain."""
    return {
        name for names in re.findall(r"^    ([\w, ]+): \S", text, re.MULTILINE) for name in names.split(", ")
    }


@pytest.mark.parametrize("name", ["biperc", *PUBLIC])
def test_each_example_runs(name, beside_examples):
    text = PUBLIC.get(name, biperc).__doc__
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {"biperc": biperc}, name, None, 0)
    )
    assert result.attempted > 0 == result.failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_its_parameters_and_its_result(name):
    text, signature = inspect.getdoc(FUNCTIONS[name]), inspect.signature(FUNCTIONS[name])
    assert listed(text.partition("Returns:")[0]) == set(signature.parameters)
    assert ("Returns:" in text) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - FUNCTIONS.keys()))
def test_a_class_explains_its_fields_and_members(name):
    kind = PUBLIC[name]
    fields = getattr(kind, "_fields", getattr(kind, "__optional_keys__", ()))
    inherited = listed(inspect.getdoc(biperc.TableOptions)) if kind is biperc.ReadingOptions else set()
    assert set(fields) <= listed(inspect.getdoc(kind)) | inherited
    ours = (base for base in kind.__mro__ if base.__module__.startswith("biperc"))
    for key, member in ((key, member) for base in ours for key, member in vars(base).items()):
        is_routine = inspect.isfunction(member) or isinstance(member, classmethod)
        if not re.match("_|set_.*_request", key) and (
            is_routine or isinstance(member, property | cached_property)
        ):
            assert member.__doc__, key
            parameters = (
                inspect.signature(getattr(member, "__func__", member)).parameters if is_routine else {}
            )
            explained = listed(inspect.getdoc(member)) | set(re.findall(r"`(\w+)`", member.__doc__))
            assert set(parameters) - {"self", "cls"} <= explained, key


def test_the_typed_options_are_those_that_are_read():
    read = {field.name for field in dataclasses.fields(ReadOptions)}
    assert set(SourceOptions.__annotations__) == {*read, *SHORT_NAMES, *biperc.TableOptions.__annotations__}


def call(name, graph, folder, **options):
    given = {"alpha": 2, "beta": 2, "k": 1, "max_chance": 1, "path": folder / "out.csv"}
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    required = {
        key: value
        for key, value in given.items()
        if key in parameters and parameters[key].default is inspect.Parameter.empty
    }
    return FUNCTIONS[name](graph, **required, **options, **({"left": "u3"} if name == "compare" else {}))


@pytest.mark.parametrize("name", TAKING_A_GRAPH)
def test_reading_options_work_wherever_a_path_is_taken(name, tmp_path, monkeypatch):
    from biperc._reading import read

    rows = [
        f"{stars},{item},{user}"
        for stars, pairs in ((5, FIGURE_1), (1, [("x", "y")]))
        for user, item in pairs
    ]
    (tmp_path / "g.csv").write_text("\n".join(["stars,item,user", *rows]))
    graphs, real_read = [], read.read
    monkeypatch.setattr(read, "read", lambda *arguments: graphs.append(real_read(*arguments)) or graphs[-1])
    columns = {"left_column": "user", "right_column": "item", "weight_column": "stars"}
    call(name, tmp_path / "g.csv", tmp_path, **columns, min_weight=4, left_table={"u3": "Ada"})
    assert list(map(biperc.BipartiteGraph._of, graphs)) == [biperc.BipartiteGraph(FIGURE_1)]


@pytest.mark.parametrize("name", TAKING_A_GRAPH)
@pytest.mark.parametrize("kind", [TypeError, biperc.InputError])
def test_an_unknown_option_is_refused_by_the_public_name(name, kind, tmp_path):
    with pytest.raises(kind, match=f"^{name} has no option 'min_wieght'. Did you mean 'min_weight'"):
        call(name, FIGURE_1, tmp_path, min_wieght=4)


def test_other_mistakes_in_options(women):
    with pytest.raises(TypeError, match="Did you mean 'effort'"):
        biperc.discover(women, efort=2)
    with pytest.raises(
        TypeError, match=r"^Communities.ranked has no option 'xyz'. It has: top, seed, threads, time_limit"
    ):
        biperc.find_communities(women, 3, 3).ranked(xyz=1)
    with pytest.raises(biperc.InputError, match="`left` is short for `left_column`, and they differ"):
        biperc.discover(women, left="event", left_column="woman")
    assert shared_options(biperc.load) == list(biperc.TableOptions.__annotations__)


SCRIPT = """import biperc

findings = biperc.discover("ratings.csv", min_weight=4, right_table="films.csv", time_limit=60)
for finding in findings:
    score: float = finding.score
    print(finding.leading("left"), finding.evidence.upper())
sizes: list[int] = [region.size for region in findings.regions]
biperc.find_communities(findings.graph, 3, 3, where=["year>=2000"]).filter(top=3).write("out.csv")
biperc.discover("ratings.csv", min_wieght=4)  # call-arg
biperc.sweep("ratings.csv", min_weight="4")  # arg-type
biperc.discovr("ratings.csv")  # attr-defined
findings[0].scor  # attr-defined
"""


def test_strict_mypy_finds_the_mistakes_in_a_script_and_nothing_else(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    words = [sys.executable, "-m", "mypy", "--strict", "script.py"]
    shown = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True).stdout
    expected = [(str(number), line.partition("# ")[2]) for number, line in enumerate(SCRIPT.splitlines(), 1)]
    assert re.findall(r":(\d+): error: .*\[(\S+)\]", shown) == [mistake for mistake in expected if mistake[1]]
