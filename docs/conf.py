"""Builds the manual as a site. From the root of a clone: sphinx-build -W -c docs . build/site

The source folder is the clone and not `docs`. So a link to the README or to an example is the same on a code
host and in the site.
"""

import inspect
import re
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.errors import ConfigError

import biperc

project = html_title = "biperc"
release = biperc.__version__
root_doc = "docs/index"
include_patterns = ["docs/**.md", "README.md", "CONTRIBUTING.md", "examples/README.md"]
exclude_patterns = [".*", "build", "results", "src", "tests"]  # Not even searched.

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes_action = "D"  # Only dashes. Quotes stay straight, so that a value can be pasted.

default_role = "py:obj"  # In a docstring, `Findings` is a link, and any other name is plain code.
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # Many name private aliases, and the docstrings say what is taken.
napoleon_numpy_docstring = False
# These keep "left, right: ..." as one entry.
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = False

PUBLIC_NAMES = sorted({*biperc.__all__, "BicliquePercolation"} - {"__version__"})
MADE_BY_USERS = ("BipartiteGraph", "BicliquePercolation")


def reference_page_of(name: str) -> str:
    value = getattr(biperc, name)
    if not inspect.isclass(value):
        return "docs/reference/functions"
    if issubclass(value, Exception):
        return "docs/reference/errors"
    return "docs/reference/options" if issubclass(value, dict) else "docs/reference/classes"


def reference_entry(name: str) -> str:
    if inspect.isclass(value := getattr(biperc, name)):
        # The members of Python's and scikit-learn's classes are not biperc's to explain.
        foreign = [base.__name__ for base in value.__mro__ if not base.__module__.startswith("biperc")]
        directive = f".. autoclass:: biperc.{name}\n   :members:\n   :inherited-members: {', '.join(foreign)}"
    else:
        directive = f".. autofunction:: biperc.{name}"
    return f"\n```{{eval-rst}}\n{directive}\n```\n"


def add_reference(app: Sphinx, page: str, source: list[str]) -> None:
    """Each public name goes to one page of the reference."""
    source[0] += "".join(reference_entry(name) for name in PUBLIC_NAMES if reference_page_of(name) == page)


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    """Each section of the index is a section of the sidebar, with the pages that start its tables' rows."""
    if page != root_doc:
        return
    for section in source[0].split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        entries = re.findall(r"^\| \[([^]]+)\]\(([^)#]+)\.md\)", section, re.MULTILINE)
        lines = [f"{title} <{target}>" for title, target in entries]
        # A page that the index does not list yet goes with the others of its folder.
        for folder in sorted({Path(target).parent.name for _, target in entries} & {"guides", "methods"}):
            listed = {Path(app.confdir, f"{target}.md") for _, target in entries}
            unlisted = sorted(set(Path(app.confdir, folder).glob("*.md")) - listed)
            lines += [f"{folder}/{path.stem}" for path in unlisted]
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *lines, "```\n"])


def link_the_map(app: Sphinx, tree: nodes.document) -> None:
    """On the page that maps the public names, each leads to its entry in the reference."""
    if app.env.docname != "docs/api":
        return
    for code in list(tree.findall(nodes.literal)):
        if code.astext() in PUBLIC_NAMES:
            target = f"biperc.{code.astext()}"
            code.replace_self(
                pending_xref(
                    "", code.deepcopy(), refdomain="py", reftype="obj", reftarget=target, refwarn=True
                )
            )


def keep_colons(app: Sphinx, kind: str, name: str, member: object, options: object, lines: list[str]) -> None:
    """Napoleon takes what stands before a colon for the type of a property or a result. Ours is prose."""
    starts = [0] if kind in ("property", "attribute") else []
    starts += [number + 1 for number, line in enumerate(lines) if line == "Returns:"]
    for number in starts:
        if lines and ":" in lines[number]:
            lines[number] = re.sub(r"^\s*", r"\g<0>: ", lines[number])


def hide_constructor(
    app: Sphinx, kind: str, name: str, value: object, options: object, signature: str | None, result: object
) -> tuple[str, None] | None:
    """Results come from the functions, and what their classes take is private."""
    is_private = kind == "class" and name.removeprefix("biperc.") not in MADE_BY_USERS
    return ("", None) if signature and is_private else None


def skip_fields(app: Sphinx, kind: str, name: str, member: object, skip: bool, options: object) -> bool:
    """A named tuple's docstring explains its fields."""
    return skip or (member.__doc__ or "").startswith("Alias for field")


def check_source_folder(app: Sphinx, config: object) -> None:
    if app.srcdir == app.confdir:
        raise ConfigError("The source folder is the root of the clone: sphinx-build -c docs . build/site")


def add_front_door(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        redirect = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
        Path(app.outdir, "index.html").write_text(redirect, "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", check_source_folder)
    app.connect("source-read", add_reference)
    app.connect("source-read", add_navigation)
    app.connect("doctree-read", link_the_map)
    app.connect("autodoc-process-docstring", keep_colons, priority=400)  # Before Napoleon.
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("autodoc-skip-member", skip_fields)
    app.connect("build-finished", add_front_door)
