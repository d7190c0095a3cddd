"""What a program can rely on: names, signatures, fields, commands, flags, and the layout of each output.

To add a release's record, run this on that release: python tests/released/surface.py > RECORD.json
"""

import csv
import inspect
import io
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import biperc

EXAMPLES = Path(__file__).parents[2] / "examples"
WOMEN, IMPORTS = EXAMPLES / "southern_women.csv", EXAMPLES / "python_imports.csv"
NAMED = ("--left-table", EXAMPLES / "python_modules.csv")
PROTOCOLS = ("__eq__", "__getitem__", "__hash__", "__iter__", "__len__", "_repr_html_")
SIZES = ("-a", "3", "-b", "3")
TABLES = ("jsonl", "csv", "tsv", "parquet", "xlsx")
RESULTS = (*TABLES, "graphml", "gexf", "biperc")
RUNS = {
    "detect": (("detect", WOMEN, *SIZES, "--count-bicliques"), RESULTS),
    "bicliques": (("bicliques", WOMEN, *SIZES, "--with-community"), TABLES),
    "core": (("core", WOMEN, *SIZES), (*TABLES, "graphml", "gexf")),
    "bitruss": (("bitruss", WOMEN), TABLES),
    "sweep": (("sweep", WOMEN, *SIZES), TABLES),
    "compare": (("compare", WOMEN, *SIZES, "--left", "Nora Fayette"), TABLES),
    "info": (("info", WOMEN), ("json",)),
    "estimate": (("detect", WOMEN, *SIZES, "--estimate"), ("json",)),
    "discover": (("discover", IMPORTS, "--effort", "0.1"), RESULTS),
    "discover with names": (("discover", IMPORTS, "--effort", "0.1", *NAMED), ("jsonl", "csv", "graphml")),
    "rank": (("detect", IMPORTS, *SIZES, "--max-chance", "0.1", "--rank"), ("jsonl", "csv")),
    "shuffle": (("shuffle", WOMEN), ("jsonl", "csv", "graphml")),
    "butterflies": (("butterflies", WOMEN), ("jsonl", "csv")),
}


def _is_public(kind):
    """Another library's private modules hold classes that come and go with its versions."""
    return not kind.__name__.startswith("_") and ("._" not in kind.__module__ or "biperc" in kind.__module__)


def parameters(function):
    """Each as its name, its kind, and its default if it has one."""
    return [
        [
            parameter.name,
            parameter.kind.name,
            *([] if parameter.default is parameter.empty else [repr(parameter.default)]),
        ]
        for parameter in inspect.signature(function).parameters.values()
    ]


def examples():
    """An instance of each class, for the attributes that only instances have."""
    found = biperc.find_communities(WOMEN, 3, 3)
    compared = biperc.compare(WOMEN, 3, 3, left="Nora Fayette")
    fitted = biperc.BicliquePercolation().fit(found.graph.biadjacency())
    findings, listing = biperc.discover(IMPORTS, effort=0.1), biperc.list_bicliques(WOMEN, 3, 3)
    instances = found, found[0], compared, biperc.sweep(WOMEN, 3, 3), fitted, findings, findings[0], listing
    return {type(instance): instance for instance in (*instances, biperc.butterflies(WOMEN))}


def python_names():
    signatures, members, fields, instances = {}, {}, {}, examples()
    for name in [*biperc.__all__, "BicliquePercolation"]:
        value = getattr(biperc, name)
        if not inspect.isclass(value):
            signatures[name] = parameters(value) if callable(value) else []
            continue
        ours = [base for base in value.__mro__ if base.__module__.startswith("biperc")]
        names = {key for base in ours for key in vars(base)} | set(vars(instances.get(value, ours[0])))
        public = sorted(key for key in names if not key.startswith("_"))
        members[name] = [
            *public,
            *(key for key in PROTOCOLS if key in names and getattr(value, key) is not None),
            *(f"is a {base.__name__}" for base in value.__mro__[1:] if _is_public(base)),
        ]
        fields[name] = list(getattr(value, "_fields", ()))
        if name in ("BipartiteGraph", "BicliquePercolation", "Sweep", "Comparison") or fields[name]:
            signatures[name] = parameters(value)
        for key in public:
            if inspect.isroutine(method := getattr(value, key, None)) and callable(method):
                signatures[f"{name}.{key}"] = parameters(method)
    return {"signatures": signatures, "members": members, "fields": fields}


def commands():
    """Each command's flags, as "switch", "value" or "required", and its arguments."""
    import typer

    from biperc._cli.app import build_app

    def kind(parameter):
        return (
            "switch"
            if getattr(parameter, "is_flag", False)
            else "required"
            if parameter.required
            else "value"
        )

    program = typer.main.get_command(build_app([]))
    return {
        name: {
            flag: kind(parameter)
            for parameter in command.params
            for flag in (*parameter.opts, *parameter.secondary_opts)
        }
        for name, command in {"": program, **program.commands}.items()
    }


def choices():
    """The values that an option takes, from the message that lists them."""

    def listed(call):
        try:
            call()
        except biperc.InputError as error:
            return str(error).rpartition(": ")[2].rstrip(".").split(", ")

    return {
        "algorithm": listed(lambda: biperc.find_communities(WOMEN, 3, 3, algorithm="?")),
        "model": listed(lambda: biperc.find_communities(WOMEN, 3, 3, model="?")),
        "input format": listed(lambda: biperc.read_graph(WOMEN, format="?")),
        "reading option": listed(lambda: biperc.read_graph(WOMEN, unknown=1)),
        "output format": listed(lambda: biperc.find_communities(WOMEN, 3, 3).write("unused", "?")),
    }


def columns(name, data):
    """The names in one output, in their order."""
    if name in ("json", "jsonl"):
        return list(json.loads(data.splitlines()[0]))
    if name in ("csv", "tsv"):
        return next(csv.reader(io.StringIO(data.decode()), delimiter="," if name == "csv" else "\t"))
    if name == "parquet":
        import pyarrow.parquet

        return [f"{field.name}: {field.type}" for field in pyarrow.parquet.read_schema(io.BytesIO(data))]
    if name == "xlsx":
        import openpyxl

        return [cell.value for cell in openpyxl.load_workbook(io.BytesIO(data)).active[1]]
    if name == "biperc":
        return list(json.loads(zipfile.ZipFile(io.BytesIO(data)).read("biperc.json")))
    keys = [
        element
        for element in ElementTree.fromstring(data).iter()
        if element.tag.endswith(("}key", "}attribute"))
    ]
    return [f"{key.get('id')}: {key.get('attr.type') or key.get('type')}" for key in keys]


def command_outputs(run):
    arguments, formats = RUNS[run]
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "biperc", *arguments, "--format"]
        return {
            name: columns(
                name, subprocess.check_output([*words, name], cwd=folder, stderr=subprocess.DEVNULL)
            )
            for name in formats
        }


def python_outputs():
    found = biperc.find_communities(WOMEN, 3, 3)
    network = found.to_networkx()
    findings = biperc.discover(IMPORTS, effort=0.1, left_table=NAMED[1])
    return {
        "settings": list(found.settings),
        "to_arrow": found.to_arrow().column_names,
        "to_pandas": list(found.to_pandas()),
        "to_polars": found.to_polars().columns,
        "to_networkx": list(network.nodes["E8"]),
        "to_networkx graph": list(network.graph),
        "Sweep.to_pandas": list(biperc.sweep(WOMEN, 3, 3).to_pandas()),
        "summary": list(found.summary()),
        "Findings.settings": list(findings.settings),
        "Findings.summary": list(findings.summary()),
        "Findings.to_pandas": list(findings.to_pandas()),
        "Findings.to_networkx": list(findings.to_networkx().nodes["left", "asyncio"]),
        "Finding.settings": list(findings[0].settings),
        "Finding.enriched": list(findings[0].enriched[0]),
        "Finding.medians": list(findings[0].medians[0]),
    }


def stats():
    algorithms = (None, "link", "sink", "mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p")
    return {"discover": list(biperc.discover(IMPORTS, effort=0.1).stats)} | {
        name or "default": list(
            biperc.find_communities(WOMEN, 3, 3, **({"algorithm": name} if name else {})).stats
        )
        for name in algorithms
    }


if __name__ == "__main__":
    outputs = {run: command_outputs(run) for run in RUNS} | {"python": python_outputs()}
    record = python_names() | {
        "commands": commands(),
        "choices": choices(),
        "outputs": outputs,
        "stats": stats(),
    }
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for section, entries in record.items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
