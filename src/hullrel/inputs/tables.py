"""Tables as engineers save them: CSV in any dialect, or a spreadsheet."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from hullrel.errors import InputError
from hullrel.inputs import limits
from hullrel.inputs.text import decimal_mark, decode, read_bytes, tidy
from hullrel.inputs.units import Dimension, convert, factor, split

Cell = str | float
_HEADER_WITHIN = 50
_UNIT_SUFFIXES = (
    "mm",
    "m",
    "cm",
    "in",
    "ft",
    "mpa",
    "gpa",
    "kpa",
    "psi",
    "ksi",
    "bar",
    "deg",
    "rad",
)
_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_BLANKS = ("", "-", "–", "n/a", "na", "#n/a")


@dataclass(frozen=True)
class Column:
    """What a heading may name. Without a dimension, its cells are kept as they are."""

    key: str
    dimension: Dimension | None = None


@dataclass(frozen=True)
class Row:
    line: int
    # By key, in internal units; blank cells are left out.
    values: dict[str, Cell]
    # The cells of columns that name nothing, by heading.
    carried: dict[str, Cell]


@dataclass(frozen=True)
class Table:
    path: Path
    keys: list[str]
    carried: list[str]
    rows: list[Row]
    # The lines that hold a total or an average of the others.
    skipped: list[int]

    @property
    def warnings(self) -> list[str]:
        found = [f"line {line} sums up the others, and is left out" for line in self.skipped]
        if self.carried:
            names = ", ".join(self.carried)
            found.insert(0, f"these columns name nothing, and are carried along: {names}")
        return [f"{self.path.name}: {text}" for text in found]

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.keys:
                raise InputError(f"{self.path}: {key}: there is no such column; add it")
            for row in self.rows:
                if key not in row.values:
                    raise InputError(
                        f"{self.path}: line {row.line}: {key}: the cell is empty; "
                        "fill it in, or remove the row"
                    )


def _heading(cell: Cell, known: Mapping[str, Column]) -> tuple[Column | None, str]:
    """The column that a heading names, and its unit, as in `Thickness (in)` or `depth_m`."""
    name, *rest = re.split(r"[\[(]", str(cell), maxsplit=1)
    name, unit = (
        re.sub(r"[\s-]+", "_", re.sub("['’]", "", name).strip().lower()),
        "".join(rest).strip(" ])"),
    )
    stem, _, suffix = name.rpartition("_")
    if name not in known and not unit and suffix in _UNIT_SUFFIXES:
        name, unit = stem, suffix
    return known.get(name), unit


def _sheets(content: bytes, path: Path) -> Iterator[Iterator[list[Cell]]]:
    import openpyxl

    def value(cell: openpyxl.cell.Cell) -> Cell:
        if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
            return f"{cell.value * 100:.12e} %" if "%" in cell.number_format else float(cell.value)
        return "" if cell.value is None else tidy(str(cell.value))

    if (
        sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
        > 10 * limits.TABLE_BYTES
    ):
        raise InputError(
            f"{path}: unpacks to more than {limits.TABLE_BYTES // 10**5} MB; "
            "save the table alone, as CSV"
        )
    for sheet in openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True
    ).worksheets:
        sheet.reset_dimensions()
        yield ([value(cell) for cell in row] for row in sheet.iter_rows())


def _dialects(content: bytes, path: Path) -> Iterator[Iterator[list[Cell]]]:
    text = decode(content, path)
    for delimiter in ",;\t|":
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        yield ([tidy(cell) for cell in row] for row in rows)


def _find_header(
    path: Path, known: Mapping[str, Column]
) -> tuple[list[Cell], Iterator[tuple[int, list[Cell]]]]:
    """The early row that names most columns, of all ways to read the file; and the rows below."""
    content, best, found = read_bytes(path, limits.TABLE_BYTES), 0, None
    for rows in (_sheets if content.startswith(b"PK\3\4") else _dialects)(content, path):
        numbered = enumerate(rows, start=1)
        top = list(islice(numbered, _HEADER_WITHIN))
        for line, cells in top:
            if (
                count := sum(
                    _heading(cell, known)[0] is not None for cell in cells[: limits.COLUMNS]
                )
            ) > best:
                best, found = count, (cells, chain(top[line:], numbered))
    if found is None:
        raise InputError(
            f"{path}: no row names a known column; "
            f"head the columns with names such as {', '.join(list(known)[:6])}"
        )
    return found


def _body(
    path: Path, rows: Iterator[tuple[int, list[Cell]]], header: list[Cell]
) -> list[tuple[int, list[Cell]]]:
    body: list[tuple[int, list[Cell]]] = []
    for line, cells in rows:
        if (
            any(cell != "" for cell in cells)
            and cells != header
            and not (str(cells[0]).startswith("#") and not any(cells[1:]))
        ):
            if any(cell != "" for cell in cells[len(header) :]):
                raise InputError(
                    f"{path}: line {line}: there are more cells than headings; "
                    "with decimal commas, "
                    "separate cells by semicolons"
                )
            body.append((line, cells[: len(header)] + [""] * (len(header) - len(cells))))
        if len(body) > limits.ROWS:
            raise InputError(f"{path}: has more than the limit of {limits.ROWS:,} rows; split it")
    return body


def _units_row(cells: list[Cell], columns: list[Column | None]) -> list[str] | None:
    own = [cell for cell, column in zip(cells, columns, strict=True) if column and column.dimension]
    if not any(own) or any(isinstance(cell, float) or split(cell) for cell in own):
        return None
    return [str(cell).strip("[]() ") for cell in cells]


def _reader(column: Column, unit: str, habit: str | None) -> Callable[[Cell], Cell]:
    if (dimension := column.dimension) is None:
        return lambda cell: cell
    return lambda cell: convert(cell, dimension, unit, habit)


def _parse(path: Path, known: Mapping[str, Column]) -> Table:
    header, below = _find_header(path, known)
    if len(header) > limits.COLUMNS:
        raise InputError(
            f"{path}: has more than the limit of {limits.COLUMNS} columns; remove some"
        )
    columns, units = (
        list(part) for part in zip(*(_heading(cell, known) for cell in header), strict=True)
    )
    keys = [column.key for column in columns if column]
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"{path}: {twice[0]}: two columns name it; remove one")
    body = _body(path, below, header)
    skipped = [
        line
        for line, cells in body[-3:]
        if str(next(cell for cell in cells if cell != "")).lower().rstrip(":") in _SUMMARIES
    ]
    body = [(line, cells) for line, cells in body if line not in skipped]
    if body and (given := _units_row(body[0][1], columns)):
        line, _ = body.pop(0)
        for heading, column, first, second in zip(header, columns, units, given, strict=True):
            if (
                column
                and column.dimension
                and first
                and second.strip("-")
                and factor(first, column.dimension) != factor(second, column.dimension)
            ):
                raise InputError(
                    f'{path}: line {line}: {heading}: the unit "{second}" contradicts the heading; '
                    "keep one"
                )
        units = [first or second for first, second in zip(units, given, strict=True)]
    if not body:
        raise InputError(f"{path}: has no rows below its headings; add some")
    numeric = [index for index, column in enumerate(columns) if column and column.dimension]
    marks = {
        decimal_mark(parts[0])
        for _, cells in body
        for index in numeric
        if isinstance(cell := cells[index], str) and (parts := split(cell))
    } - {None}
    habit = marks.pop() if len(marks) == 1 else None
    readers = [
        column and _reader(column, unit, habit) for column, unit in zip(columns, units, strict=True)
    ]
    rows = []
    for line, cells in body:
        rows.append(row := Row(line, {}, {}))
        for heading, column, read, cell in zip(header, columns, readers, cells, strict=True):
            try:
                if column and read and str(cell).lower() not in _BLANKS:
                    row.values[column.key] = read(cell)
                elif not column and heading != "":
                    row.carried[str(heading)] = cell
            except InputError as error:
                raise InputError(f"{path}: line {line}: {heading}: {error}") from None
    return Table(path, keys, list(rows[0].carried), rows, skipped)


def read_table(path: Path, known: Mapping[str, Column]) -> Table:
    """`known` gives the column for each heading, in lower case with underscores."""
    try:
        return _parse(path, known)
    except InputError as error:
        raise (
            error
            if str(error).startswith(str(path))
            else InputError(f"{path}: a column's unit {error}")
        ) from None
    except (csv.Error, zipfile.BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise InputError(
            f"{path}: cannot be read as a table ({error}); save it again, as CSV or .xlsx"
        ) from None
