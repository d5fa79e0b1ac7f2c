"""The rows of a text file, parsed by pandas and checked for damage."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegdl.errors import InputError, listing
from eegdl.recordings.formats.boards import MAX_ZERO_ROWS
from eegdl.recordings.formats.dialect import ERROR_CELL, WHITESPACE, Dialect
from eegdl.recordings.formats.people import breaks_in

# So many lines with one fault show that the table has another form.
_MANY_LINES = 5
_SENSOR = re.compile(
    r"(?i)((data|packet|signal)[ _]?)?(type|kind)|(sensor|stream|modality)[ _]?(type|name|id)?"
)
_NUMBER = re.compile(r"\s*[+-]?\d*[.,]?\d+([eE][+-]?\d+)?\s*")


class Table:
    """The samples of a text file with these column ``labels`` and the decimal ``mark``.

    The index of ``rows`` counts lines from the first data line. ``gaps`` are the positions of the
    samples that follow lost ones.
    """

    def __init__(
        self, path: Path, dialect: Dialect, labels: list[str], eeg: list[int], mark: str
    ) -> None:
        self.path, self.mark, self.first_line = path, mark, len(dialect.preamble) + 1
        self.notes: list[str] = []
        self.labels, n_columns = labels, len(labels)
        self.rows = self._parsed(dialect, max(n_columns, *map(len, dialect.rows)) + 1)
        first = self.rows[0]
        if first.dtype.kind not in "fiu":
            self._drop_comments(first.astype(str), eeg)
        self._drop_other_sensors()
        self._drop_cut_line(dialect)
        is_filled = self.rows.notna().to_numpy()
        if len(surplus := np.flatnonzero(is_filled[:, n_columns:].any(axis=1))):
            cause = f"it has more cells than the {n_columns} named columns"
            raise self._width_error(surplus, cause, dialect)
        # Blank lines, and those on which Mind Monitor logs a blink, are not samples.
        is_sample = is_filled[:, eeg].any(axis=1)
        # A missing cell shifts the rest of its row, which leaves the last dense column empty.
        n_filled = np.count_nonzero(is_filled.T & is_sample, axis=1)
        dense = np.flatnonzero(n_filled >= 0.98 * is_sample.sum())
        if len(dense) and dense[-1] >= eeg[0]:
            short = np.flatnonzero(is_sample & ~is_filled[:, dense[-1] :].any(axis=1))
            if len(short) and self._n_cells(short[0], dialect) <= dense[-1]:
                raise self._width_error(short, "it has fewer cells than the other rows", dialect)
        # A row without EEG is a lost sample if its other dense columns are filled.
        others = np.setdiff1d(dense, eeg)
        is_lost = ~is_sample & is_filled.any(axis=1) & is_filled[:, others].all(axis=1)
        # A row that fills columns which samples leave empty belongs to another sensor.
        is_lost &= ~is_filled[:, n_filled <= 0.02 * is_sample.sum()].any(axis=1)
        is_lost[self._all_nan(is_filled, dialect)] = True
        self.gaps = [
            int(n) for n in np.unique(is_sample.cumsum()[is_lost]) if 0 < n < is_sample.sum()
        ]
        self.rows = self.rows if is_sample.all() else self.rows[is_sample]

    def part(self, positions: np.ndarray, labels: Mapping[str, np.ndarray]) -> "Table":
        """The table of one person's rows. ``labels`` has each row's trial, if that is known."""
        part, own = copy(self), np.flatnonzero(np.isin(positions, self.gaps)).tolist()
        part.rows = self.rows.iloc[positions].copy()
        part.gaps = sorted({*own, *breaks_in(positions, labels)} - {0})
        return part

    def keep_first(self, n_rows: int) -> None:
        """Drop the later samples, and the gaps among them."""
        self.rows, self.gaps = self.rows.iloc[:n_rows], [n for n in self.gaps if n < n_rows]

    def drop_leading_zeros(self, eeg: list[int]) -> None:
        """Drop first rows in which all of these columns are zero, as OpenBCI's GUI writes them."""
        start = self.rows.iloc[:MAX_ZERO_ROWS][eeg].astype(str)
        is_zero = start.map(lambda cell: not cell.strip("0., -")).all(axis=1).to_numpy()
        if n_rows := int(is_zero.argmin()):
            self.rows = self.rows.iloc[n_rows:]
            self.gaps = [n - n_rows for n in self.gaps if n > n_rows]
            self.notes.append("its first row of zeros is no sample, and is left out")

    def signal(self, columns: list[int]) -> np.ndarray:
        """``(len(columns), n_rows)``. It may share memory with the table, to avoid a slow copy."""
        chosen = self.rows[columns]
        if not (chosen.dtypes == np.float64).all():
            return np.stack([self.numbers(column) for column in columns])
        values = chosen.to_numpy().T
        values.flags.writeable = True
        return values

    def numbers(self, column: int) -> np.ndarray:
        """A column with NaN for empty cells. Raise ``InputError`` for a cell that is no number."""
        cells = self.rows[column]
        values = self.numbers_or_nan(column, strict=True)
        if cells.dtype.kind not in "fiu":
            wrong = np.flatnonzero(values.isna() & cells.notna())
            if len(wrong) and (text := str(cells.iloc[wrong[0]])).strip().lower() not in (
                "",
                "nan",
            ):
                if len(wrong) > max(1, len(cells) / 2):
                    raise InputError(
                        f"{self.path}: the cells of {self.labels[column]} are no numbers, such as "
                        f"{text[:40]!r}.\nSave one sample in each row, as a plain number."
                    )
                raise self.error(wrong[0], f"{text[:40]!r} is not a number")
        return values.to_numpy(dtype=np.float64)

    def numbers_or_nan(self, column: int, strict: bool = False) -> pd.Series:
        """Accept both decimal marks unless ``strict``, since timestamps may use the other."""
        cells = self.rows[column]
        if cells.dtype.kind in "fiu":
            return cells
        # Rows that pandas has parsed already are floats here.
        is_text = cells.map(type).eq(str)
        text = cells[is_text].astype(str).str.strip().str.replace("\u2212", "-")
        if strict:
            text = text.str.replace("." if self.mark == "," else ",", "?")
        text = text.str.replace(",", ".")
        return pd.to_numeric(cells.astype(object).mask(is_text, text), errors="coerce")

    def error(self, position: int, cause: str) -> InputError:
        """An error that names the file's line for this position in ``rows``."""
        line = self.first_line + self.rows.index[position]
        return InputError(f"{self.path}, line {line}: {cause}.\nCorrect or remove that line.")

    def _width_error(self, positions: np.ndarray, cause: str, dialect: Dialect) -> InputError:
        n_cells, n_rows = self._n_cells(positions[0], dialect), self.rows.notna().any(axis=1).sum()
        if len(positions) == n_rows:
            return InputError(
                f"{self.path} has {n_cells} columns, and {len(self.labels)} are named.\n"
                "Name all of them, in the header or in data.columns."
            )
        if len(positions) < _MANY_LINES:
            return self.error(positions[0], cause)
        return InputError(
            f"{self.path} has rows of two widths: {len(positions):,} of {n_rows:,} have {n_cells} "
            f"cells, from line {self.first_line + self.rows.index[positions[0]]} on.\n"
            "Save only the columns that all rows have, under a header that names them."
        )

    def _drop_other_sensors(self) -> None:
        """Keep the EEG's rows, if a column such as ``type`` tells them from other sensors'."""
        for column, label in enumerate(self.labels):
            if not _SENSOR.fullmatch(label) or (cells := self.rows[column]).nunique() < 2:
                continue
            names = [str(each) for each in cells.dropna().unique()]
            # A class lasts for a trial, while sensors take turns all the time.
            turns = cells.ne(cells.shift()).mean() if cells.notna().mean() > 0.9 else 0
            own = [name for name in names if re.search("(?i)e[ex]g", name)]
            if len(own) == 1 and (turns > 0.005 or len(own[0]) == 3):
                self.rows = self.rows[cells.isna() | (cells == own[0])]
                self.notes.append(f"only the rows whose {label} is {own[0]} are read")
            elif turns > 0.15:
                raise InputError(
                    f"{self.path} mixes rows whose {label} is {listing(names, 4)}.\nSave only the "
                    "EEG's rows. If all rows are EEG, remove that column."
                )

    def _parsed(self, dialect: Dialect, width: int) -> pd.DataFrame:
        def parse(source: Any, n_skipped: int) -> pd.DataFrame:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                return pd.read_csv(
                    source,
                    sep=r"\s+" if dialect.delimiter == WHITESPACE else dialect.delimiter,
                    header=None,
                    names=range(width),
                    index_col=False,
                    decimal=self.mark if self.mark != dialect.delimiter else ".",
                    skiprows=n_skipped,
                    skip_blank_lines=False,
                    skipinitialspace=dialect.is_padded,
                    encoding_errors="replace",
                )

        # Fast path: given a path, pandas reads on several cores, but it cannot skip every kind
        # of preamble. The fallback reads an open file, and gives reliable line numbers in errors.
        with self.path.open("rb") as raw:
            has_newlines = not re.search(rb"\r[^\n]", raw.read(2**20))
        if dialect.encoding == "utf-8" and has_newlines and '"' not in "".join(dialect.preamble):
            with suppress(pd.errors.ParserError):
                return parse(self.path, len(dialect.preamble))
        with self.path.open(encoding=dialect.encoding, errors="replace") as file:
            for _ in dialect.preamble:
                file.readline()
            try:
                return parse(file, 0)
            except pd.errors.ParserError as error:
                cause = f"a quote is not closed ({error})"
                if found := re.search(r"in line (\d+)", str(error)):
                    cause = f"line {self.first_line + int(found[1]) - 1}: it has too many cells"
                raise InputError(f"{self.path}, {cause}.\nCorrect or remove that line.") from error

    def _drop_comments(self, first: pd.Series, eeg: list[int]) -> None:
        """Drop lines that start with # or %, unless a spreadsheet's error cell starts a sample."""
        marked = first[first.str.match(r"\s*[#%]")]
        others = self.rows.loc[marked.index, [n for n in eeg if n]].astype(str)
        is_number = others.map(lambda cell: bool(_NUMBER.fullmatch(str(cell))))
        has_values = is_number.all(axis=1) & bool(others.shape[1])
        is_comment = ~(has_values | marked.str.fullmatch(ERROR_CELL))
        self.rows = self.rows.drop(index=marked.index[is_comment.to_numpy(dtype=bool)])

    def _lines(self, dialect: Dialect, positions: np.ndarray) -> list[str]:
        wanted = {self.first_line + self.rows.index[each] for each in positions}
        with self.path.open(encoding=dialect.encoding, errors="replace") as file:
            return [line for n, line in enumerate(file, 1) if n in wanted] if wanted else []

    def _n_cells(self, position: int, dialect: Dialect) -> int:
        line = "".join(self._lines(dialect, np.array([position])))
        return len(line.split(None if dialect.delimiter == WHITESPACE else dialect.delimiter))

    def _all_nan(self, is_filled: np.ndarray, dialect: Dialect) -> list[int]:
        """Find lost samples as pandas writes them: rows of NaN, or runs of delimiter-only rows."""
        empty = np.flatnonzero(~is_filled.any(axis=1))
        lines: dict[int, str] = dict(zip(empty.tolist(), self._lines(dialect, empty), strict=False))
        bare = {n for n, line in lines.items() if dialect.delimiter in line.strip("\n ")}
        return [n for n in lines if "nan" in lines[n].lower() or {n, n + 1, n + 2} <= bare]

    def _drop_cut_line(self, dialect: Dialect) -> None:
        with self.path.open("rb") as file:
            file.seek(max(0, self.path.stat().st_size - 2**18))
            tail = file.read().replace(b"\0", b"").decode("latin-1")
        *earlier, last = re.split(r"\r\n|\r|\n", tail.removesuffix("\n").removesuffix("\r"))
        n_filled = self.rows.iloc[-20:].notna().sum(axis=1).to_numpy()
        if len(n_filled) < 3 or not last.strip():
            return
        is_short = 0 < n_filled[-1] < n_filled[:-1].min(initial=2**31, where=n_filled[:-1] > 0)
        # Without its line break, the last number may have lost digits.
        endings = {_ending(line) for line in earlier[-20:] if line.strip()}
        is_clipped = (
            not tail.endswith(("\n", "\r"))
            and (len(endings) == 1 or last.endswith("-"))
            and _ending(last) not in endings
        )
        if is_short or is_clipped:
            self.rows = self.rows.iloc[:-1]
            self.notes.append("its last line is cut short, and is left out")


def _ending(line: str) -> str:
    """The format of the last number's fractional part: ``".000"`` for ``"12.345"``."""
    last = re.split(r"[;\t |]|,(?=[^,]*\.)", line.strip())[-1]
    fraction = re.search(r"[.,]\d*$|-$", last) if last.count(",") < 2 else None
    return re.sub(r"\d", "0", fraction[0]) if fraction else ""
