"""What a notebook shows. Users' text stays text."""
from __future__ import annotations

import html
from typing import Any, Mapping

from numpy.typing import NDArray

_MOST_ROWS, _MOST_COLUMNS = 10, 30


def _row(tag: str, cells: list[Any]) -> str:
    spellings = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{_escape(spelling)}</{tag}>" for spelling in spellings) + "</tr>"


def _escape(text: str) -> str:
    # Between two dollar signs a notebook would typeset a formula.
    return html.escape(text).replace("$", "<span>$</span>")


def table(message: str, footer: str, columns: Mapping[str, NDArray[Any]], rows: int) -> str:
    """The first rows and columns."""
    names = list(columns)[:_MOST_COLUMNS]
    body = [_row("td", [columns[name][row] for name in names]) for row in range(min(rows, _MOST_ROWS))]
    shown = f"{len(body)} of {rows} rows and {len(names)} of {len(columns)} columns"
    cells = f"<table><thead>{_row('th', names)}</thead><tbody>{''.join(body)}</tbody></table>" if rows else ""
    return f"<p><b>{_escape(message)}</b></p>{cells}<p>{shown}; {_escape(footer)}</p>"
