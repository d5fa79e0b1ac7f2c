"""Format a table as LaTeX, Markdown and CSV. A name never becomes markup or a formula.

pandas would leave µ and < unescaped in LaTeX, and escapes nothing in the other two.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

_ROWS_PER_PAGE = 36
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_LATEX = {each: f"\\{each}" for each in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "±": r"$\pm$",
    "µ": r"$\mu$",
    "\N{MINUS SIGN}": "$-$",
    # At the start of a row, these would belong to the line break before it.
    "[": "{[}",
    "*": "{*}",
}
# Without further packages, pdfLaTeX has only letters with these accents, and these few others.
_ACCENTS, _LETTERS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "ßæÆøØłŁœŒ"


class Table(NamedTuple):
    """A table. ``rows`` map headings to text, and ``records`` hold the same as plain values."""

    name: str
    caption: str
    rows: Sequence[dict[str, str]]
    records: Sequence[dict[str, Any]]
    n_text_columns: int = 1


def as_latex(table: Table) -> str:
    """A booktabs float, shrunk to the line width if needed. A long table gets several floats."""
    header = [*table.rows[0]]
    columns = "l" * table.n_text_columns + "r" * (len(header) - table.n_text_columns)
    lines = []
    for first in range(0, len(table.rows), _ROWS_PER_PAGE):
        caption = f"\\caption{{{latex_text(table.caption)}}}\\label{{tab:{table.name}}}"
        rows = [header, *(row.values() for row in table.rows[first : first + _ROWS_PER_PAGE])]
        top, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in rows)
        lines += [
            r"\begin{table}[htbp]\centering\small",
            r"Table~\thetable, continued\par" if first else caption,
            r"\smallskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            f"\\begin{{tabular}}{{{columns}}}",
            *(r"\toprule", top, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def as_markdown(table: Table) -> str:
    """A pipe table, followed by its caption."""
    header = [*table.rows[0]]
    top, *body = ([*map(markdown_text, r)] for r in (header, *(r.values() for r in table.rows)))
    rule = [":--" if n < table.n_text_columns else "--:" for n in range(len(header))]
    lines = [f"| {' | '.join(row)} |" for row in (top, rule, *body)]
    return "\n".join([*lines, "", markdown_text(table.caption), ""])


def csv_of(rows: Iterable[Iterable[Any]]) -> str:
    """Format rows as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [f"'{v}" if isinstance(v, str) and v.startswith(_FORMULA_STARTS) else v for v in row]
        for row in rows
    )
    return text.getvalue()


def as_csv(records: Sequence[dict[str, Any]]) -> str:
    """The records at full precision, under a header of their keys."""
    return csv_of([records[0], *(each.values() for each in records)])


def latex_text(text: str) -> str:
    """Escape text. A character that pdfLaTeX has no glyph for is given by its code."""

    def escaped(character: str) -> str:
        letter, *accents = list(unicodedata.normalize("NFD", character))
        is_known = letter.isascii() and character < "\u0180" and all(a in _ACCENTS for a in accents)
        if (is_known and letter.isprintable()) or character in _LETTERS:
            return character
        return f"(U+{ord(character):04X})"

    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(_LATEX.get(each) or escaped(each) for each in text).replace("--", "-{}-")


def markdown_text(text: str) -> str:
    """Escape text, so that it is neither Markdown nor HTML."""
    text = " ".join(text.split()).replace("&", "&amp;").replace("<", "&lt;")
    return re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", text)
