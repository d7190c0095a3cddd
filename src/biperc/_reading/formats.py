"""Tells a file's format: by what the user says, then by its content, then by its name."""

import re

from biperc._reading.source.streams import Source

FORMATS = (
    *("edges", "csv", "tsv", "authors", "matrix", "baskets", "adj", "adjlist"),
    *("excel", "ods", "parquet", "arrow", "jsonl", "mtx", "npz", "cxt"),
    *("konect", "pajek", "ucinet", "gml", "graphml", "gexf", "biperc", "gmt", "json"),
    *("sqlite", "wos", "ris", "medline"),
)
ALIASES = {
    "edgelist": "edges",
    "table": "edges",
    "fimi": "baskets",
    "adjacency": "adjlist",
    "xlsx": "excel",
    "xls": "excel",
    "feather": "arrow",
    "ndjson": "jsonl",
    "net": "pajek",
    "paj": "pajek",
    "dl": "ucinet",
    "hif": "json",
    "node-link": "json",
}
LAYOUT_OF = {"csv": "edges", "tsv": "edges"} | {
    name: name for name in ("edges", "authors", "matrix", "baskets", "adj", "adjlist", "gmt")
}
_SIGNATURES = {
    "wos": rb"\s*FN [^\n]*\nVR \d",
    "ris": rb"(\s*[A-Z][a-z]+: [^\n]*\n){0,5}\s*TY  ?- \w",
    "medline": rb"\s*PMID- \d+\s",
    "mtx": rb"(?i)\s*%%MatrixMarket",
    "graphml": rb"\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)",
    "konect": rb"\s*%\s*(bip|sym|asym)\b",
    "pajek": rb"(?i)(\s*[%#][^\n]*\n)*+\s*\*(vertices|network|partition|vector)\b",
    "ucinet": rb"(?i)\s*dl[\s,]+(n[rcm]?\s*[=\s]\s*\d|format\b)",
    "cxt": rb"\s*B *\n([^\n]*\n){0,2} *\d+ *\n\s*\d+ *\n",
    "gml": rb"(\s*(#|Creator|Version)[^\n]*\n)*+\s*graph\s*\[",
    "jsonl": rb'\s*(\{\s*"|\[\s*("[^\n]*"|\d+)\s*,[^\n]*\] *\n)',
    "json": rb'\s*\[\s*(\{\s*"|\[\s*["\d\]])',
}
BY_SUFFIX = {
    f".{suffix}": ALIASES.get(suffix, suffix)
    for suffix in (
        "jsonl",
        "ndjson",
        "mtx",
        "cxt",
        "paj",
        "gml",
        "graphml",
        "gexf",
        "adj",
        "adjlist",
        "parquet",
        "npz",
        "gmt",
        "json",
    )
}
BY_SUFFIX |= {".basket": "baskets", ".baskets": "baskets", ".fimi": "baskets", ".ris": "ris"}
TITLES = {
    "mtx": "Matrix Market",
    "cxt": "a Burmeister context",
    "konect": "KONECT",
    "pajek": "Pajek",
    "ucinet": "UCINET DL",
    "gml": "GML",
    "jsonl": "JSON Lines",
    "json": "JSON",
}
TITLES |= {
    "npz": "a SciPy matrix",
    "parquet": "Parquet",
    "arrow": "Arrow",
    "excel": "a workbook",
    "ods": "a workbook",
    "biperc": "a saved result",
    "sqlite": "SQLite",
    "wos": "a Web of Science export",
    "ris": "RIS",
    "medline": "a PubMed export",
}


def binary_format(source: Source) -> str | None:
    magics = {
        b"\xd0\xcf\x11\xe0": "excel",
        b"SQLite format 3\0": "sqlite",
        b"PAR1\x15": "parquet",
        b"ARROW1\0": "arrow",
        b"\xff\xff\xff\xff": "arrow",
    }
    return next(
        (name for magic, name in magics.items() if source.stream.start.startswith(magic)), source.zip_kind
    )


def text_format(data: bytes, name: str, suffix: str) -> str:
    """Nothing for delimited text."""
    signed = next((name for name, pattern in _SIGNATURES.items() if re.match(pattern, data[: 1 << 16])), None)
    konect = (
        name.startswith("out.")
        and suffix not in (".csv", ".tsv", ".txt")
        and re.match(rb"\s*(%|\d+\s)", data)
    )
    return signed or BY_SUFFIX.get(suffix) or ("konect" if konect else "")
