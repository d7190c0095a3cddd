"""Two-mode UCINET DL files: full matrices, edge lists and node lists, with labels listed or embedded."""

import math
import re
from dataclasses import dataclass

from biperc._arrays import Array
from biperc._errors import quoted
from biperc._model.building import check_declared
from biperc._reading.cells.table import Row
from biperc._reading.edge_table import EdgeTable
from biperc._reading.networks.pajek import choose_relations
from biperc._reading.networks.sparse import entries_table, matrix_entries
from biperc._reading.numerals import is_integer, to_number
from biperc._reading.reading import Reading
from biperc._reading.source.text import numbered_lines

_SECTION = re.compile(r"\b(row|col(?:umn)?|matrix|level|)[ \t]*\blabels\s*:", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')


def _words(text: str) -> list[str]:
    return [bare or inside for inside, bare in _WORD.findall(text)]


def _labels(text: str, sizes: dict[str, int], section: str) -> list[str]:
    """Words; or, if those are too many, what stands between commas and line ends."""
    size = {"row": sizes["nr"], "col": sizes["nc"], "": sizes["nr"] + sizes["nc"]}.get(section)
    phrases = [label.strip().strip('"') for label in re.split(r"[,\n]", text) if label.strip()]
    return phrases if len(_words(text)) != size == len(phrases) else _words(text)


@dataclass
class _Side:
    size: int
    names: list[str]
    embedded: bool

    def __post_init__(self) -> None:
        self._places = {name: place for place, name in enumerate(self.names)}

    def place(self, word: str, line: int, reading: Reading) -> int:
        if self.embedded and word not in self._places:
            self._places[word] = len(self.names)
            self.names.append(word)
        by_number = not self.embedded and is_integer(word)
        place = int(word) - 1 if by_number else self._places.get(word, -1)
        if not 0 <= place < self.size:
            reading.fail(
                f"{quoted(word)} is not one of the {self.size} vertices that the header declares. "
                "Correct one of them.",
                line,
            )
        return place


def _full_matrix(rows: list[Row], sides: list[_Side], reading: Reading) -> list[Array]:
    cells = [(line, cell) for line, cells in rows for cell in cells]
    heading, width = sides[1].size * sides[1].embedded, sides[1].size + sides[0].embedded
    if len(cells) != heading + sides[0].size * width or not width:
        reading.fail(
            f"its data has {len(cells)} values, which does not fit NR={sides[0].size} NC={sides[1].size}. "
            "The file may be cut off."
        )
    if heading:
        sides[1].names = [cell for _, cell in cells[:heading]]
    matrix = [
        Row(cells[start][0], [cell for _, cell in cells[start : start + width]])
        for start in range(heading, len(cells), width)
    ]
    if sides[0].embedded:
        sides[0].names = [row.cells.pop(0) for row in matrix]
    return matrix_entries(matrix, reading)


def _listed(
    rows: list[Row], sides: list[_Side], node_list: bool, reading: Reading
) -> list[tuple[int, int, float]]:
    entries = []
    for line, cells in rows:
        weight = to_number(cells[2]) if len(cells) > 2 and not node_list else 1.0
        if math.isnan(weight) or (len(cells) < 2 and not node_list):
            reading.fail("an edge is two vertices, and then perhaps a number. Correct the row.", line)
        owner = sides[0].place(cells[0], line, reading)
        entries += [
            (owner, sides[1].place(cell, line, reading), weight)
            for cell in (cells[1:] if node_list else cells[1:2])
        ]
    return [entry for entry in entries if entry[2] != 0]  # UCINET lists an absent tie as 0.


def _matrices(rows: list[Row], count: int, full: bool, reading: Reading) -> list[list[Row]]:
    """Lists end at a "!"; full matrices are all of one length."""
    parts: list[list[Row]] = [[]]
    for row in rows:
        if row.cells == ["!"]:
            parts.append([])
        else:
            parts[-1].append(row)
    if full and count > 1:
        cells = [Row(line, [cell]) for part in parts for line, cells in part for cell in cells]
        size = max(1, -(-len(cells) // count))
        parts = [cells[start : start + size] for start in range(0, len(cells), size)]
    parts = parts[:-1] if len(parts) > count and not parts[-1] else parts
    if len(parts) != count:
        reading.fail(
            f"it declares {count} matrices and has {len(parts)}. Correct NM, or fetch the file again."
        )
    return parts


def read_ucinet(data: bytes, reading: Reading) -> EdgeTable:
    text = data.decode()
    start = re.search(r"\bdata\s*:", text, re.IGNORECASE)
    head, *sections = _SECTION.split(text[: start.start()] if start else "")
    sizes = {
        name.lower(): int(size)
        for name, size in re.findall(r"(?i)\b(nr|nc|nm)\s*[=\s]\s*([0-9]{1,18})", head)
    }
    if start is None or not {"nr", "nc"} <= sizes.keys():
        reading.fail(
            "a two-mode DL file gives NR and NC, and then DATA:. "
            "One-mode files, with N alone, are not bipartite."
        )
    settings = text[: start.start()].lower()
    labels = {
        name[:3].lower(): _labels(
            re.sub(r"(?i)((row|col\w*)\s+)?labels\s+embedded:?", "", section), sizes, name[:3].lower()
        )
        for name, section in zip(sections[::2], sections[1::2], strict=True)
    }
    if both := labels.pop("", None):  # One list names the rows, and then the columns.
        labels = {"row": both[: sizes["nr"]], "col": both[sizes["nr"] :]} | labels
    embedded = set(re.findall(r"(?:(row|col)\w*\s+)?labels\s*=?\s*embedded", settings))
    sides = [
        _Side(sizes[size], labels.get(name, []), bool(embedded & {name, ""}))
        for name, size in (("row", "nr"), ("col", "nc"))
    ]
    for side in sides:
        check_declared(side.size, len(data) // 4, f"{reading.name}: it", spare=1_000_000)
        if len(side.names) not in (0, side.size):
            reading.fail(
                f"it lists {len(side.names)} labels for {side.size} vertices. "
                "Put quotes around labels with blanks."
            )
    form = next(iter(re.findall(r"format\s*[=\s]\s*(\w+)", settings)), "fullmatrix")
    if form not in ("fullmatrix", "fm", "edgelist2", "el2", "nodelist2", "nl2"):
        reading.fail(f"its format is {quoted(form)}. Save it as FULLMATRIX, EDGELIST2 or NODELIST2.")
    above = text.count("\n", 0, start.end())
    rows = [
        Row(above + number, fields)
        for number, line in numbered_lines(text[start.end() :].encode())
        if (fields := _words(line))
    ]
    parts = _matrices(rows, sizes.get("nm", 1), form[0] == "f", reading)
    names = labels.get("mat") or labels.get("lev") or []
    entries: list[tuple[int, int, float]] = []
    for number in choose_relations(
        {str(place + 1): "".join(names[place : place + 1]) for place in range(len(parts))}, reading
    ):
        part = parts[int(number) - 1]
        entries += (
            zip(*_full_matrix(part, sides, reading), strict=True)
            if form[0] == "f"
            else _listed(part, sides, form[0] == "n", reading)
        )
    everyone = [side.names + [""] * (side.size - len(side.names)) for side in sides]
    return entries_table(everyone, list(zip(*entries, strict=True)) or [[], [], []], reading)
