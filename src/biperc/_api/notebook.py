"""Tables for notebooks."""

from collections.abc import Iterable, Sequence
from typing import Any

from biperc._system.safe_text import printable

MOST_ROWS = 20


def html_table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    import html

    def line(tag: str, cells: Sequence[Any]) -> str:
        return (
            "<tr>"
            + "".join(
                f'<{tag} style="text-align:left">{html.escape(printable(value))}</{tag}>' for value in cells
            )
            + "</tr>"
        )

    # The two classes keep MathJax from reading a label's dollar signs as a formula.
    opening = f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(printable(caption))}</p><table>'
    body = "".join(line("td", row) for row in rows)
    return f"{opening}<thead>{line('th', columns)}</thead><tbody>{body}</tbody></table></div>"
