"""How often the best-ranked pair of columns is the right one, on public tables that are not shipped.

python benchmarks/column_ranking.py FOLDER

public_tables.json lists each table's repository, commit and path, and the headings that are right for each
side. Those are model-labelled. Save each table in FOLDER under its `file`. Run this after any change to the
factors in `column_ranking.py` or the words in `headings.py`, and add tables that it has not met.
"""

import json
from pathlib import Path

from measuring import heading, parser, row

import biperc


def best_pair(path: Path) -> list[str]:
    pairs = biperc.read_graph(path, format="edges", skip_incomplete=True).column_pairs
    return [str(pairs[0][side]) for side in ("left", "right")] if pairs else []


def main() -> None:
    options = parser(__doc__)
    options.add_argument("folder", type=Path)
    folder, hits = options.parse_args().folder, 0
    tables = json.loads(Path(__file__).with_name("public_tables.json").read_text("utf-8"))
    heading("Table", "Kind", "Best pair", "Right")
    for table in tables:
        pair = best_pair(folder / table["file"])
        hits += (is_right := all(not set(pair).isdisjoint(side) for side in table["sides"]))
        row(table["file"], table["kind"], " by ".join(pair), is_right)
    print(f"\n{hits} of {len(tables)} are right.")


if __name__ == "__main__":
    main()
