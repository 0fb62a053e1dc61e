"""A file's cells as a rectangle, the same whatever format they came from."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from engine.checks import limits
from engine.checks.errors import InputError
from engine.tables.formats.cells import Floats, Mask, Positions, Strings, classify, matches
from engine.tables.write import from_text

_BLANKS = " \t\r\n\0\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_CHUNK = 200_000


def check_cells(count: int) -> None:
    if count > limits.CELLS:
        raise InputError(f"The table has more than the {limits.CELLS:,} cells that a file may hold.")


def check_bytes(size: int, what: str = "The file") -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"{what} is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB.")


@dataclass(frozen=True)
class Grid:
    """`text` holds the cells row after row; the arrays are (rows, columns), as `cells.classify` gives them."""

    text: Strings
    kinds: NDArray[np.uint8]
    point: Floats
    comma: Floats
    lengths: Positions
    """How many cells each row had before it was padded."""
    flipped: bool = False

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]]) -> "Grid":
        """Packs the rows as they come, so that a large file is never held as Python strings."""
        waiting: list[str] = []
        chunks, lengths, width = [], [], 1
        for row in rows:
            waiting.extend(row)
            lengths.append(len(row))
            if len(waiting) > _CHUNK or len(row) > width:
                width = max(width, len(row))
                check_cells(width * len(lengths))
                chunks.append(pa.array(waiting, pa.string()))
                waiting = []
        check_cells(width * len(lengths))
        text = pa.concat_arrays([*chunks, pa.array(waiting, pa.string())])
        present = (np.arange(width) < np.array(lengths)[:, None]).ravel()
        if not present.all():
            text = text.take(pa.array(np.cumsum(present) - 1, mask=~present))
        return replace(cls.from_text(text, width), lengths=np.array(lengths, dtype=np.intp))

    @classmethod
    def from_text(cls, text: Strings, width: int, stored: Mask | None = None) -> "Grid":
        """`stored` marks cells that the file stores as numbers, which no choice of decimal mark can change."""
        text = pc.utf8_trim(text.fill_null(""), _BLANKS)
        kinds, point, comma = np.empty(len(text), np.uint8), np.empty(len(text)), np.empty(len(text))
        for start in range(0, len(text), _CHUNK):
            part = slice(start, start + _CHUNK)
            kinds[part], point[part], comma[part] = classify(text[part])
        if stored is not None:
            comma[stored] = point[stored]
        shape = (len(text) // width, width)
        return cls(text, kinds.reshape(shape), point.reshape(shape), comma.reshape(shape), np.full(shape[0], width))

    def flip(self) -> "Grid":
        """Rows as columns. `place` still speaks of the file."""
        height, width = self.kinds.shape
        order = np.arange(height * width).reshape(height, width).T.ravel()
        return Grid(self.text.take(order), self.kinds.T, self.point.T, self.comma.T, np.full(width, height), True)

    def strings(self, rows: ArrayLike, columns: ArrayLike) -> Strings:
        """The cells at these positions, which broadcast against each other."""
        return self.text.take((np.asarray(rows, np.intp) * self.kinds.shape[1] + np.asarray(columns, np.intp)).ravel())

    def coded(self, rows: ArrayLike, columns: ArrayLike) -> tuple[Positions, list[str]]:
        """The distinct names in these cells, in order of appearance, and each cell's position among them."""
        coded = self.strings(rows, columns).dictionary_encode()
        names = [from_text(unicodedata.normalize("NFC", name)) for name in coded.dictionary.to_pylist()]
        return np.asarray(coded.indices, np.intp), names

    def names(self, rows: ArrayLike, columns: ArrayLike) -> list[str]:
        codes, names = self.coded(rows, columns)
        return [names[code] for code in codes.tolist()]

    def row(self, row: int) -> list[str]:
        return self.names(row, np.arange(self.kinds.shape[1]))

    def cell(self, row: int, column: int) -> str:
        return self.names(row, column)[0]

    def rows_matching(self, pattern: str, among: Mask) -> Mask:
        """The rows in which one of the marked cells matches."""
        rows, columns = np.nonzero(among)
        found = np.zeros(len(among), bool)
        found[rows[matches(self.strings(rows, columns), pattern)]] = True
        return found

    def either(self, rows: ArrayLike, columns: ArrayLike) -> Floats:
        """The cells' values before the decimal mark is settled: enough to recognise IDs and counters."""
        at = np.asarray(rows, np.intp), np.asarray(columns, np.intp)
        return np.asarray(np.where(np.isnan(self.point[at]), self.comma[at], self.point[at]))

    def first_rows(self, height: int = 30, width: int = 30) -> list[list[str]]:
        rows, columns = self.kinds[:height, :width].shape
        cells = iter(self.strings(np.arange(rows)[:, None], np.arange(columns)).to_pylist())
        return [[next(cells)[:200] for _ in range(columns)] for _ in range(rows)]
