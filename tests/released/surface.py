"""What a program can rely on: names, signatures, fields, commands, flags, and the layout of each output.

To add a release's record, run this on that release: python tests/released/surface.py > RECORD.json
"""

import csv
import inspect
import io
import json
import random
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import biperc

EXAMPLES = Path(__file__).parents[2] / "examples"
WOMEN, IMPORTS = EXAMPLES / "southern_women.csv", EXAMPLES / "python_imports.csv"
SHARES = EXAMPLES / "synthetic_shares.csv"
TIMED = ("--time-column", "time")
QUICK = ("--effort", "0.1")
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
    "regions": (("regions", WOMEN), RESULTS),
    "regions with names": (("regions", IMPORTS, *QUICK, *NAMED), ("jsonl", "csv", "graphml")),
    "discover with times": (("discover", SHARES, *QUICK, *TIMED), ("jsonl", "parquet", "gexf", "biperc")),
    "discover with sets": (("discover", "baskets.csv", *QUICK), ("jsonl", "parquet")),
    "window": (("detect", SHARES, *SIZES, *TIMED, "--window", "1m"), ("jsonl", "parquet")),
    "shuffle with times": (("shuffle", SHARES, *TIMED), ("csv",)),
    "info with times": (("info", SHARES, *TIMED), ("json",)),
    # These end in the flag that names their file.
    "detect's summary": (("detect", WOMEN, *SIZES, "--summary"), ("parquet",)),
    "discover's summary": (("discover", IMPORTS, *QUICK, *NAMED, "--summary"), ("parquet",)),
    "regions' summary": (("regions", WOMEN, "--summary"), ("parquet",)),
    "summary with times": (("discover", SHARES, *QUICK, *TIMED, "--summary"), ("parquet",)),
    "vertices": (("regions", WOMEN, "--vertices"), ("jsonl", "csv", "parquet")),
    "vertices with names": (("discover", IMPORTS, *QUICK, *NAMED, "--vertices"), ("parquet",)),
    "vertices with times": (("discover", SHARES, *QUICK, *TIMED, "--vertices"), ("parquet",)),
}


def baskets():
    """A lopsided graph, in which a tenth of the baskets share four items."""
    draw = random.Random(0)
    edges = {(f"b{basket}", f"i{draw.randrange(16)}") for basket in range(1200) for _ in range(3)}
    edges |= {(f"b{basket}", f"i{item}") for basket in range(120) for item in range(4)}
    return sorted(edges)


def _is_public(kind):
    """Another library's private modules hold classes that come and go with its versions."""
    if kind.__module__.startswith("biperc"):
        return kind.__name__ in biperc.__all__
    return not kind.__name__.startswith("_") and "._" not in kind.__module__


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
    regions = biperc.regions(WOMEN)
    instances += biperc.butterflies(WOMEN), found.graph, regions, regions[0]
    return {type(instance): instance for instance in instances}


def python_names():
    signatures, members, fields, instances = {}, {}, {}, examples()
    for name in [*biperc.__all__, "BicliquePercolation"]:
        value = getattr(biperc, name)
        if not inspect.isclass(value):
            signatures[name] = parameters(value) if callable(value) else []
            continue
        ours = [base for base in value.__mro__ if base.__module__.startswith("biperc")]
        names = {key for base in ours for key in vars(base)} | set(vars(instances.get(value, ours[0])))
        names |= getattr(value, "__optional_keys__", set())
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


def output_of(arguments, name, folder):
    words = [sys.executable, "-m", "biperc", *arguments]
    if arguments[-1] not in ("--summary", "--vertices"):
        return subprocess.check_output([*words, "--format", name], cwd=folder, stderr=subprocess.DEVNULL)
    path = Path(folder, f"table.{name}")
    subprocess.check_output([*words, path], cwd=folder, stderr=subprocess.DEVNULL)
    return path.read_bytes()


def command_outputs(run):
    arguments, formats = RUNS[run]
    with tempfile.TemporaryDirectory() as folder:
        rows = [("basket", "item"), *baskets()]
        Path(folder, "baskets.csv").write_text("".join(f"{left},{right}\n" for left, right in rows))
        return {name: columns(name, output_of(arguments, name, folder)) for name in formats}


def python_outputs():
    found = biperc.find_communities(WOMEN, 3, 3)
    network = found.to_networkx()
    findings = biperc.discover(IMPORTS, effort=0.1, left_table=NAMED[1])
    regions, timed = biperc.regions(WOMEN), biperc.discover(SHARES, effort=0.1, time_column="time")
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
        "Findings.vertices": list(findings.vertices()),
        "Regions.settings": list(regions.settings),
        "Regions.summary": list(regions.summary()),
        "Regions.vertices": list(regions.vertices()),
        "Regions.to_arrow": regions.to_arrow().column_names,
        "Regions.to_pandas": list(regions.to_pandas()),
        "Regions.to_networkx": list(regions.to_networkx().nodes["E8"]),
        "Regions.to_networkx graph": list(regions.to_networkx().graph),
        "Findings.to_pandas with times": list(timed.to_pandas()),
        "Finding.settings with times": list(timed[0].settings),
    }


def stats():
    algorithms = (None, "link", "sink", "mbag", "pbcpc", "pbcpc-plus", "biclique", "biclique-m", "biclique-p")
    discovered = {
        "discover": biperc.discover(IMPORTS, effort=0.1),
        "discover with times": biperc.discover(SHARES, effort=0.1, time_column="time"),
        "discover with sets": biperc.discover(baskets(), effort=0.1),
        "regions": biperc.regions(WOMEN),
    }
    return {name: list(result.stats) for name, result in discovered.items()} | {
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
