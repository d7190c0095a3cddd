"""Saves every kind of result in every format, and compares two such folders.

It runs whichever biperc is on the Python path, through public interfaces only. So a change that should
alter no output can be held to an earlier version's. It needs a system that can fork.

    PYTHONPATH=earlier/src python benchmarks/same_outputs.py save before
    python benchmarks/same_outputs.py save after
    python benchmarks/same_outputs.py compare before after
"""

import argparse
import csv
import difflib
import hashlib
import inspect
import io
import os
import pickle
import random
import re
import runpy
import shlex
import shutil
import sys
import tempfile
import warnings
import zipfile
from os.path import commonpath
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

ROOT = Path(__file__).resolve().parents[1]
TABLES = ("jsonl", "csv", "tsv", "parquet", "xlsx")
GRAPHS = ("graphml", "gexf")
RESULTS = (*TABLES, *GRAPHS, "html", "biperc")
SIDES = ("left", "right")
RELEASED = ("version-1", "version-1-filtered", "version-1-labels", "findings-v2", "findings-v2-named")
RELEASED += ("regions-v3", "times-v4")


# The inputs


def write_rows(path, rows):
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def write_inputs():
    """Into the current folder, so that no output names a temporary one."""
    examples, draw = ROOT / "examples", random.Random(0)
    shutil.copy(examples / "southern_women.csv", "women.csv")
    shutil.copy(examples / "python_imports.csv", "imports.csv")
    shutil.copy(examples / "synthetic_shares.csv", "shares.csv")
    for name in RELEASED:
        shutil.copy(ROOT / "tests" / "data" / f"{name}.biperc", ".")

    baskets = {(f"b{basket}", f"i{draw.randrange(16)}") for basket in range(400) for _ in range(3)}
    baskets |= {(f"b{basket}", f"i{item}") for basket in range(60) for item in range(4)}
    write_rows("baskets.csv", [("basket", "item"), *sorted(baskets)])

    noise = {(draw.randrange(90), draw.randrange(75)) for _ in range(300)}
    write_rows("noise.csv", [("user", "film"), *sorted(noise)])
    parts = {(user, user // 30 * 25 + draw.randrange(25)) for user in range(90) for _ in range(3)}
    blocks = {(30 * part + u, 25 * part + f) for part in range(3) for u in range(9) for f in range(7 + part)}
    ratings = [
        (user, film, draw.randrange(1, 6), f"2024-03-{draw.randrange(1, 29):02}")
        for user, film in sorted(set(sorted(noise)[::4]) | parts | blocks)
    ]
    write_rows("films.csv", [("user", "film", "stars", "day"), *ratings])
    titles = [
        (film, f'=Film "{film}", é<b>', "Horror|Cult" if film < 8 else "Drama", 1950 + film)
        for film in range(75)
    ]
    write_rows("titles.csv", [("film", "title", "genres", "year"), *titles])
    users = [(user, f"User {user}", "NO" if user < 10 else "SE", 20 + user / 2) for user in range(88)]
    write_rows("users.csv", [("user", "name", "country", "age"), *users])


# The command line

ONE = "--threads 1"  # The counts of work depend on the number of threads.
WOMEN = "women.csv -a 3 -b 3"
FILMS = "films.csv --left-column user --right-column film"
DESCRIBED = f"{FILMS} --left-table users.csv --right-table titles.csv"
SHARES = "shares.csv --time-column time"
SEARCHES = {
    "detect": f"detect {WOMEN}",
    "detect-counted": f"detect {WOMEN} --count-bicliques --model lehmann",
    "detect-filtered": f"detect {WOMEN} --min-left 4 --top 3 --drop-minimal",
    "detect-unlikely": f"detect {DESCRIBED} -a 3 -b 3 --max-chance 0.3",
    "detect-ranked": f"detect {FILMS} -a 4 -b 4 --rank",
    "detect-window": f"detect {SHARES} -a 3 -b 3 --window 1m",
    "detect-nothing": "detect women.csv -a 9 -b 9",
    "discover": "discover imports.csv --effort 0.1 --top 4",
    "discover-tables": f"discover {DESCRIBED} --effort 0.1 --seed 1",
    "discover-sets": "discover baskets.csv --effort 0.1",
    "discover-times": f"discover {SHARES} --effort 0.1",
    "discover-window": f"discover {SHARES} --effort 0.1 --window 2m",
    "discover-noise": "discover noise.csv --effort 0.1",
    "regions": "regions women.csv --min-share 0.25",
    "regions-tables": f"regions {DESCRIBED} --effort 0.1 --count 3",
}
LISTINGS = {
    "bicliques": (f"bicliques {WOMEN} --with-community", TABLES),
    "bicliques-exact": (f"bicliques {WOMEN} --exact --limit 20", ("jsonl",)),
    "bicliques-maximum": (f"bicliques {DESCRIBED} --maximum", ("jsonl", "csv")),
    "bicliques-count": (f"bicliques {WOMEN} --count", ()),
    "butterflies": ("butterflies women.csv", TABLES),
    "core": ("core women.csv -a 4 -b 4", (*TABLES, *GRAPHS)),
    "core-tables": (f"core {DESCRIBED} -a 7 -b 7 --where stars>=2", ("csv", "graphml")),
    "bitruss": ("bitruss women.csv", TABLES),
    "bitruss-k": ("bitruss women.csv -k 10", ("csv", *GRAPHS)),
    "sweep": (f"sweep women.csv -a 2:4 -b 2:4 {ONE}", (*TABLES, "svg")),
    "compare": (f"compare {WOMEN} --left 'Nora Fayette'", (*TABLES, "svg")),
    "compare-tables": (f"compare {DESCRIBED} -a 4 -b 4 --right 3", ("jsonl", "csv")),
    "shuffle": ("shuffle women.csv --seed 2", (*TABLES, *GRAPHS)),
    "shuffle-times": (f"shuffle {SHARES}", ("csv", "parquet")),
}
QUERIES = {
    "detect": ("--left 'Nora Fayette' --plot out.svg", "--community 1", "--right E8 --min-left 4 --top 2"),
    "detect-window": ("--community 0 --plot out.svg",),
    "discover": ("--community 1", "--right os", "--region 0", "--top 2 -o out.html"),
    "discover-tables": ("--left 'User 3'", "--community 0 --plot out.svg", "--region 1 -o out.csv"),
    "discover-sets": ("--community 0", "--right i1"),
    "discover-times": ("--community 0 --plot out.svg", "--right link075"),
    "discover-noise": ("--left 3",),
    "regions": ("--region 1 --plot out.svg", "--right E8", "--top 1 -o out.biperc"),
    "regions-tables": ("--community 0", "--left 3 -o out.jsonl"),
}
OTHERS = {
    "info": "info women.csv",
    "info-json": "info women.csv --format json",
    "info-columns": "info films.csv",
    "info-tables": f"info {DESCRIBED} --where day<2024-03-20 --weight-column stars --min-weight 2",
    "info-times": f"info {SHARES}",
    "info-times-json": f"info {SHARES} --format json",
    "info-saved": "info times-v4.biperc",
    "detect-stats": f"detect {WOMEN} {ONE} --stats",
    "detect-sink": f"detect {WOMEN} {ONE} --algorithm sink --stats",
    "detect-paper": f"detect {WOMEN} {ONE} --algorithm pbcpc-plus --stats",
    "detect-piped": f"detect {WOMEN} --threads 2 --format jsonl",
    "detect-summary-piped": f"detect {WOMEN} {ONE} --summary -",
    "discover-stats": f"discover {FILMS} {ONE} --effort 0.1 --stats",
    "discover-piped": f"discover {FILMS} --threads 2 --effort 0.1 --format csv --exact-labels",
    "query-with-tables": "query discover-noise.biperc --right-table titles.csv --right 3",
    "refused-vertex": "query detect.biperc --left nora",
    "refused-region": "query detect.biperc --region 0",
    "refused-window": f"detect {WOMEN} --window 1m",
}


def outputs(formats):
    return " ".join(f"{'--plot' if format == 'svg' else '-o'} out.{format}" for format in formats)


def commands():
    """Each command's name and its line. Whatever it writes has a name that starts with `out`."""
    for name, line in SEARCHES.items():
        tables = "--summary out-summary.csv"
        if not name.startswith("detect"):
            tables += " --vertices out-vertices.csv"
        yield name, f"{line} {ONE} {outputs((*RESULTS, 'svg'))} {tables}"
        yield f"{name}-terminal", f"{line} {ONE}"
    for name in (*SEARCHES, *RELEASED):
        yield f"query-{name}", f"query {name}.biperc"
        yield f"query-{name}-files", f"query {name}.biperc {outputs(('jsonl', 'csv', 'gexf', 'biperc'))}"
        yield f"report-{name}", f"report {name}.biperc -o out.html --summary out-summary.jsonl"
    for name, questions in QUERIES.items():
        for number, question in enumerate(questions):
            yield f"query-{name}-{number}", f"query {name}.biperc {question}"
    for name, (line, formats) in LISTINGS.items():
        yield name, line
        if formats:
            yield f"{name}-files", f"{line} {outputs(formats)}"
    yield from OTHERS.items()


def run_command(line):
    """In a fork, which has the libraries and kernels loaded already. Gives all that a terminal would show."""
    sys.stdout.flush()
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        if (child := os.fork()) == 0:
            os.dup2(output.fileno(), 1)
            os.dup2(errors.fileno(), 2)
            sys.argv = ["biperc", *shlex.split(line)]
            try:
                runpy.run_module("biperc", run_name="__main__")
            except Exception as error:
                print(f"Crashed: {error!r}", file=sys.stderr, flush=True)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        output.seek(0)
        errors.seek(0)
        streams = f"{output.read().decode()}--- errors\n{errors.read().decode()}"
    shown = f"$ biperc {line}\nstatus {status}\n{streams}"
    return re.sub(r"Compiling for this machine.*\n", "", shown)


def save_commands(folder, wanted):
    for name, line in commands():
        if name not in SEARCHES and not wanted(f"command/{name}"):  # Later ones read what a search saves.
            continue
        shown = run_command(line)
        if name in SEARCHES and Path("out.biperc").exists():
            shutil.copy("out.biperc", f"{name}.biperc")
        keep(folder / "command" / name, shown, wanted(f"command/{name}"))


# Python


def described(value):
    """As text, in full."""
    if hasattr(value, "toarray"):
        return f"{type(value).__name__} {value.dtype} {value.shape} {described(np.argwhere(value.toarray()))}"
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.tolist()}"
    if isinstance(value, pa.Table):
        return f"{value.schema}\n{steady_rows(rows_of(value))}"
    if hasattr(value, "dtypes"):  # Of pandas or Polars.
        return f"{list(value.dtypes)}\n{steady_rows([list(value.columns), *value.to_numpy().tolist()])}"
    if hasattr(value, "adj"):
        parts = [value.graph, *value.nodes(data=True), list(value.edges(data=True))]
        return "\n".join(map(repr, parts))
    if hasattr(value, "left_communities"):
        return repr({name: entry for name, entry in sorted(vars(value).items()) if name != "graph"})
    if hasattr(value, "n_edges"):
        return f"{value!r} {digest(repr(list(value.edges())).encode())} times={value.has_times}"
    if hasattr(value, "__next__"):
        return repr(list(value))
    return repr(value)


METHODS = {
    (): "_repr_html_ summary vertices to_arrow to_pandas to_polars to_networkx to_cdlib edges subgraph "
    "biadjacency",
    **{(side,): "memberships leading preview fringe fringe_names degrees names" for side in SIDES},
}


def answers(value):
    """Every public property of an object, and what each method gives that needs no more than a side."""
    lines = [f"{type(value).__name__}: {value!r}" if " at 0x" not in repr(value) else type(value).__name__]
    for name in dir(value):
        if not name.startswith("_") and not inspect.isroutine(member := getattr(value, name)):
            lines.append(f"{name} = {described(member)}")
    for arguments, names in METHODS.items():
        for name in names.split():
            if callable(method := getattr(value, name, None)):
                lines.append(f"{name}({', '.join(arguments)}) = {described(method(*arguments))}")
    return "\n".join(lines) + "\n"


def results(biperc):
    """By name, a function that makes each result."""
    films = {"left_column": "user", "right_column": "film", "threads": 1}
    tables = films | {"left_table": "users.csv", "right_table": "titles.csv"}
    shares = {"time_column": "time", "threads": 1}

    def counted():
        found = biperc.find_communities("women.csv", 3, 3, model="lehmann", threads=1)
        found.biclique_counts()
        return found

    def pickled(name):
        return pickle.loads((ROOT / "tests" / "data" / name).read_bytes())

    return {
        "detect": lambda: biperc.find_communities("women.csv", 3, 3, threads=1),
        "detect-counted": counted,
        "detect-filtered": lambda: counted().filter(min_left=4, top=2, drop_minimal=True),
        "detect-unlikely": lambda: biperc.find_communities("films.csv", 3, 3, max_chance=0.3, **tables),
        "detect-ranked": lambda: biperc.find_communities("films.csv", 4, 4, **films).ranked(threads=1),
        "detect-window": lambda: biperc.find_communities("shares.csv", 3, 3, window="1m", **shares),
        "detect-nothing": lambda: biperc.find_communities("women.csv", 9, 9, threads=1),
        "discover": lambda: biperc.discover("films.csv", effort=0.1, **films),
        "discover-tables": lambda: biperc.discover("films.csv", effort=0.1, with_regions=True, **tables),
        "discover-reversed": lambda: biperc.discover("films.csv", effort=0.1, **films)[:0:-1],
        "discover-sets": lambda: biperc.discover("baskets.csv", effort=0.1, threads=1),
        "discover-times": lambda: biperc.discover("shares.csv", effort=0.1, **shares),
        "discover-noise": lambda: biperc.discover("noise.csv", effort=0.1, threads=1),
        "regions": lambda: biperc.regions("women.csv", min_share=0.25, threads=1),
        "regions-tables": lambda: biperc.regions("films.csv", 3, effort=0.1, **tables).filter(ids=[0, 2]),
        **{f"load-{name}": lambda name=name: biperc.load(f"{name}.biperc") for name in RELEASED},
        "unpickle-version-1": lambda: pickled("version-1.pickle"),
        "unpickle-findings-v2": lambda: pickled("findings-v2.pickle"),
    }


def other_objects(biperc):
    women = biperc.read_graph("women.csv")
    return {
        "graph": lambda: women,
        "graph-columns": lambda: biperc.read_graph("films.csv", right_table="titles.csv"),
        "graph-times": lambda: biperc.read_graph("shares.csv", time_column="time"),
        "unlikely-edges": lambda: biperc.unlikely_edges(women, 0.5),
        "shuffled": lambda: biperc.shuffled(women, 1),
        "core": lambda: biperc.core(women, 4, 4),
        "bitruss": lambda: biperc.bitruss(women, 10),
        "butterflies": lambda: biperc.butterflies(women),
        "biclique": lambda: biperc.maximum_biclique(women),
        "sweep": lambda: biperc.sweep(women, "2:4", "2:4", threads=1),
        "compare": lambda: biperc.compare(women, 3, 3, left="Nora Fayette"),
        "compare-group": lambda: biperc.compare(women, 3, 3, left="Nora Fayette")[0],
    }


def use_result(result):
    """Writes it in every format, and gives its answers and those of its first groups."""
    for format in RESULTS:
        result.write(f"out.{format}")
    for format in GRAPHS:
        result.write(f"out-members.{format}", members_only=True)
    for format in TABLES:
        result.write_summary(f"out-summary.{format}")
        if hasattr(result, "write_vertices"):
            result.write_vertices(f"out-vertices.{format}")
    parts = [answers(result), *map(answers, result[:3])]
    if len(result) and hasattr(result[-1], "bicliques"):
        parts.append(f"bicliques = {sorted(result[-1].bicliques(), key=repr)}\n")
    if hasattr(result, "vertex"):
        for side in SIDES:
            labels = getattr(result.graph, f"{side}_labels")[:5].tolist()
            parts += [repr(result.vertex(side, label)) for label in labels]
    return "\n".join(parts)


def save_python(folder, wanted):
    import biperc

    for makers, use in ((results(biperc), use_result), (other_objects(biperc), answers)):
        for name, make in makers.items():
            if not wanted(f"python/{name}"):
                continue
            try:
                shown = use(make())
            except Exception as error:
                shown = f"Crashed: {error!r}\n"
            keep(folder / "python" / name, shown, True)


# Blanking what varies from run to run

VARYING = (
    (r"""(["']seconds["']: )(\{[^}]*\})""", lambda match: match[1] + re.sub(r": [\d.e-]+", ": _", match[2])),
    (r"""(["'](?:seconds|peak_memory)["']: |seconds=)[\d.e-]+""", r"\1_"),
    (r"(?im)^(\s*(?:seconds|peak.memory)\b.*)$", lambda match: re.sub(r"\d[\d.,e-]*", "_", match[1])),
    (r"\d{4}-\d\d-\d\dT[\d:.]+Z?(?=</dc(terms)?:)", "_"),
)


def steady_text(text):
    for pattern, replacement in VARYING:
        text = re.sub(pattern, replacement, text)
    return text


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def rows_of(table):
    return [table.column_names, *zip(*(column.to_pylist() for column in table.columns), strict=True)]


def steady_rows(rows):
    header, *body = rows
    kept = [place for place, name in enumerate(header) if name != "seconds"]
    return "\n".join([repr(list(header)), *(repr([row[place] for place in kept]) for row in body)]) + "\n"


def steady_archive(data):
    """An archive dates its members, so they are written out one after another."""
    parts = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            content = archive.read(name)
            if name.endswith(".npy"):
                array = np.load(io.BytesIO(content))
                text = f"{array.dtype} {array.shape} {digest(content)} {array.ravel()[:12].tolist()}"
            else:
                text = steady_text(content.decode(errors="backslashreplace")).replace("<row", "\n<row")
            parts.append(f"== {name}\n{text}\n")
    return "".join(parts)


def steady_file(path):
    """A file as text that differs only if the file does, but for seconds, memory and dates."""
    data = path.read_bytes()
    if path.suffix == ".parquet":
        table = pyarrow.parquet.read_table(io.BytesIO(data))
        exact = "" if "seconds" in table.column_names else digest(data)
        return f"{exact}\n{described(table)}"
    if path.suffix == ".xlsx" and b">seconds<" in unzipped(data):
        import openpyxl

        return steady_rows(list(openpyxl.load_workbook(io.BytesIO(data)).active.values))
    if path.suffix in (".xlsx", ".biperc"):
        return steady_archive(data)
    text = data.decode()
    if path.suffix in (".csv", ".tsv") and "seconds" in text.partition("\n")[0]:
        return steady_rows(
            list(csv.reader(io.StringIO(text), "excel" if path.suffix == ".csv" else "excel-tab"))
        )
    return steady_text(text)


def unzipped(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def keep(folder, shown, is_wanted):
    """Move what was just shown and written to a folder."""
    texts = {"shown.txt": steady_text(shown)}
    for path in Path().glob("out*"):
        as_text = ".txt" if path.suffix in (".parquet", ".xlsx", ".biperc") else ""
        texts[path.name + as_text] = steady_file(path)
        path.unlink()
    if is_wanted:
        folder.mkdir(parents=True)
        for name, text in texts.items():
            (folder / name).write_bytes(text.encode(errors="backslashreplace"))


def warm_up():
    """Load what most commands need, before the forks."""
    import matplotlib
    import rich.table  # noqa: F401

    import biperc

    matplotlib.use("agg")
    matplotlib.rcParams["svg.hashsalt"] = "same"
    found = biperc.discover("shares.csv", effort=0.1, time_column="time", threads=1)
    found.write("warm.html")
    found[:1].write("warm.xlsx")
    found[0].plot().figure.savefig("warm.svg")


def save(folder, wanted):
    if folder.exists():
        sys.exit(f"{folder} exists. Remove it, or name another folder.")
    folder, start = folder.resolve(), Path.cwd()
    os.environ |= {"SOURCE_DATE_EPOCH": "0", "COLUMNS": "110"}
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
    scratch = tempfile.mkdtemp()  # Each fork would remove a `TemporaryDirectory` as it ends.
    try:
        os.chdir(scratch)
        write_inputs()
        warm_up()
        if any(wanted(f"command/{name}") for name, _ in commands()):
            save_commands(folder, wanted)
        save_python(folder, wanted)
    finally:
        os.chdir(start)
        shutil.rmtree(scratch)
    failed = [path.parent for path in sorted(folder.rglob("shown.txt")) if has_failed(path)]
    print(f"Saved {len(files_in(folder, wanted))} files.", *(f"Failed: {path}" for path in failed), sep="\n")
    return bool(failed)


def has_failed(path):
    refusal = "" if path.parent.name.startswith("refused") else "|^status [^0]"
    return re.search(f"(?m)^Crashed: {refusal}", path.read_text("utf-8")) is not None


# Comparing


def files_in(folder, wanted):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if wanted(path.parent.as_posix())}


def short_diff(before, after, most):
    """The first lines that differ, each cut to the place where it does."""
    old, new = (path.read_bytes().decode().split("\n") for path in (before, after))
    lines, changes = [], difflib.SequenceMatcher(None, old, new).get_opcodes()
    for change, old_start, old_stop, new_start, new_stop in changes:
        if change == "equal":
            continue
        removed, added = old[old_start:old_stop], new[new_start:new_stop]
        for number in range(max(len(removed), len(added))):
            pair = [*removed[number : number + 1], *added[number : number + 1]]
            start = max(len(commonpath(pair)) - 40, 0) if len(pair) == 2 else 0
            for sign, side in (("-", removed), ("+", added)):
                lines += [f"    {sign} {line[start : start + 150]}" for line in side[number : number + 1]]
    if len(lines) > most:
        lines[most:] = [f"    and {len(lines) - most} more lines"]
    return lines


def compare(before, after, wanted, most):
    old, new = files_in(before, wanted), files_in(after, wanted)
    differing = 0
    for path in sorted(old | new):
        if path not in old or path not in new:
            print(f"{path}: only in {before if path in old else after}")
        elif (before / path).read_bytes() != (after / path).read_bytes():
            print(path, *short_diff(before / path, after / path, most), sep="\n")
        else:
            continue
        differing += 1
    print(f"{differing} of {len(old | new)} files differ.")
    return bool(differing) or not old


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    actions = parser.add_subparsers(dest="action", required=True)
    saving, comparing = actions.add_parser("save"), actions.add_parser("compare")
    saving.add_argument("folder", type=Path)
    comparing.add_argument("before", type=Path)
    comparing.add_argument("after", type=Path)
    comparing.add_argument("--lines", type=int, default=4, help="how much of each difference to show")
    for action in (saving, comparing):
        action.add_argument("--only", default="", help="a pattern for the cases, such as python/discover")
    options = parser.parse_args()
    wanted = re.compile(options.only).search
    if options.action == "save":
        return save(options.folder, wanted)
    return compare(options.before, options.after, wanted, options.lines)


if __name__ == "__main__":
    sys.exit(main())
