"""Two-mode Pajek networks (.net), alone or as the first network of a project (.paj)."""

import re
from dataclasses import dataclass, field

import numpy as np

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._model.building import check_declared
from biperc._reading.edge_table import EdgeTable
from biperc._reading.names import find_name
from biperc._reading.networks.network import sided_table
from biperc._reading.numerals import is_integer, is_number, to_number
from biperc._reading.reading import Reading
from biperc._reading.source.text import numbered_lines, words
from biperc._system.flags import flag

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHER_PARTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy", "*events", "*description")


@dataclass
class _Net:
    size: int = -1
    left_size: int | None = None
    names: dict[int, str] = field(default_factory=dict)
    relations: dict[str, str] = field(default_factory=dict)  # Each number's name.
    links: dict[str, list[tuple[int, int, float]]] = field(default_factory=dict)


def choose_relations(relations: dict[str, str], reading: Reading) -> list[str]:
    """The numbers of the relations to read, from each one's number and name."""
    reading.used.add("relation")
    numbers, asked = list(relations), reading.options.relation
    listed = ", ".join(f"{number} {quoted(name)}" if name else number for number, name in relations.items())
    if asked is None and len(numbers) > 1:
        reading.fail(
            f"it holds {len(numbers)} relations: {listed}. "
            f"Choose with {flag('--relation')}: one, several with commas, or all."
        )
    if asked is None or str(asked).lower() == "all":
        return numbers
    chosen = []
    for part in [asked] if find_name(list(relations.values()), asked) else str(asked).split(","):
        places = find_name(list(relations.values()), part) or find_name(numbers, part)
        if not places:
            reading.fail(
                f"it has no relation {quoted(part)}. Give {flag('--relation')} one of {listed}, or all."
            )
        chosen.append(numbers[places[0]])
    reading.note(f"relation {', '.join(quoted(relations[number] or number) for number in chosen)}")
    return list(dict.fromkeys(chosen))


def _vertex(word: str, net: _Net, line: int, reading: Reading) -> int:
    if not is_integer(word) or not 1 <= int(word) <= net.size:
        reading.fail(
            f"{quoted(word)} is not a vertex number from 1 to {net.size}. Correct it, or the *Vertices line.",
            line,
        )
    return int(word) - 1


def _read_matrix(
    net: _Net, rows: list[tuple[int, str]], line: int, reading: Reading
) -> list[tuple[int, int, float]]:
    values = np.array([to_number(word) for _, row in rows for word in row.split()])
    height, first = (net.size, 0) if net.left_size is None else (net.left_size, net.left_size)
    if len(values) != height * (net.size - first) or np.isnan(values).any():
        reading.fail(
            f"the matrix needs {height} × {net.size - first} numbers. The file may be cut off: correct it.",
            line,
        )
    return [
        (int(place) // (net.size - first), first + int(place) % (net.size - first), values[place])
        for place in np.flatnonzero(values)
    ]


def _read_links(net: _Net, heading: tuple[int, str], rows: list[tuple[int, str]], reading: Reading) -> None:
    kind = heading[1].split()[0].split(":")[0].lower()
    named = re.search(r':\s*(\d+)\s*(?:"([^"]*)")?', heading[1])
    usual = named[1] if named else "1"
    if named:
        net.relations[usual] = named[2] or net.relations.get(usual, "")
    if kind == "*matrix":
        net.links.setdefault(usual, []).extend(_read_matrix(net, rows, heading[0], reading))
        return
    for line, row in rows:
        parts = words(row)
        relation = parts.pop(0)[:-1] if parts[0].endswith(":") and len(parts) > 1 else usual
        listed = kind.endswith("list")
        if len(parts) < 2 and not listed:
            reading.fail("the row has one field, and an edge needs two. Correct it.", line)
        source, *targets = (_vertex(word, net, line, reading) for word in (parts if listed else parts[:2]))
        weight = to_number(parts[2]) if not listed and len(parts) > 2 and is_number(parts[2]) else 1.0
        net.links.setdefault(relation, []).extend((source, target, weight) for target in targets)


def _parse(data: bytes, reading: Reading) -> _Net:
    sections: list[tuple[tuple[int, str], list[tuple[int, str]]]] = []
    for number, line in numbered_lines(data, "%"):
        if line.startswith("*"):
            sections.append(((number, line), []))
        elif sections and not line.startswith("#"):
            sections[-1][1].append((number, line))
    net, previous = _Net(), ""
    for heading, rows in sections:
        kind, *sizes = heading[1].lower().replace(":", " :").split()
        if kind not in (*_LINKS, *_OTHER_PARTS, "*vertices", "*network"):
            reading.fail(
                f"{quoted(heading[1].split()[0])} is no section of Pajek's. Correct it, perhaps to "
                "*Edges or *Arcs.",
                heading[0],
            )
        # A partition or a vector has a *Vertices line of its own.
        owned, previous = previous in _OTHER_PARTS, kind
        if kind == "*vertices" and net.size < 0 and not owned:
            if (
                not sizes
                or not all(map(is_integer, sizes[:2]))
                or not 0 <= int(sizes[:2][-1]) <= int(sizes[0])
            ):
                reading.fail(
                    "*Vertices needs the number of vertices, and then that of the first side. Correct it.",
                    heading[0],
                )
            net.size, net.left_size = int(sizes[0]), int(sizes[1]) if len(sizes) > 1 else None
            check_declared(
                net.size, len(data) // 4, f"{reading.name}, line {heading[0]}: it", spare=1_000_000
            )
            net.names = {
                _vertex(fields[0], net, line, reading): "".join(fields[1:2])
                for line, row in rows
                for fields in [words(row)]
            }
        elif kind in _LINKS and net.size >= 0:
            _read_links(net, heading, rows, reading)
        elif net.size >= 0:
            reading.note(f"the project's parts from line {heading[0]} on left out")
            break
    if net.size < 0:
        reading.fail(
            "it has no *Vertices line, so it is not a Pajek network. "
            f"Name its format with {flag('--input-format')}."
        )
    return net


def _left_size(net: _Net, ends: Array, reading: Reading) -> int:
    reading.used.add("left_count")
    asked = reading.options.left_count
    if asked is not None and not 0 <= asked <= net.size:
        reading.fail(f"it has {net.size} vertices, so {flag('--left-count')} cannot be {asked}.")
    if asked is not None or net.left_size is not None:
        return net.left_size or 0 if asked is None else asked
    least, most = int(ends.min(axis=0).max(initial=0)) + 1, int(ends.max(axis=0).min(initial=net.size))
    if least != most:
        doubt = f"it could be any of {least} to {most}" if least < most else "no number fits all edges"
        reading.fail(
            f"*Vertices does not say how many vertices the first side has, and {doubt}. "
            f"Give it with {flag('--left-count')}."
        )
    reading.note(
        f"the first {least} vertices are left, the only split that fits the edges ({flag('--left-count')} "
        "sets it)"
    )
    return least


def read_pajek(data: bytes, reading: Reading) -> EdgeTable:
    net = _parse(data, reading)
    chosen = choose_relations({number: net.relations.get(number, "") for number in net.links}, reading)
    links = np.array([link for number in chosen for link in net.links[number]]).reshape(-1, 3)
    ends = links[:, :2].T.astype(np.int64)
    right = np.arange(net.size) >= _left_size(net, ends, reading)
    ids = list(range(1, net.size + 1))
    names = [net.names.get(place) or str(place + 1) for place in range(net.size)]
    return sided_table(names, ids, right, ends, reading, links[:, 2])
