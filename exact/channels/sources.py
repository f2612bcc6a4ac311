"""From a file, inline text or a Python object to a grid of numbers, whatever the format."""

import io
import json
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from exact.channels.cells import Line, layouts, trimmed
from exact.channels.channel import Matrix
from exact.channels.grid import Grid, choose, require_rectangle, with_decimal_point
from exact.errors import ExactError, InputError, notify
from exact.extras import optional
from exact.text.escape import quoted
from exact.text.files import decode, read_bytes, tidy
from exact.text.numbers import fraction_of

Fits = Callable[[Matrix], bool]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_file(source: object) -> bool:
    """Tell whether a source is a path object, names something on disk, or is "-"."""
    if isinstance(source, str):
        return source == "-" or os.path.exists(source)
    return isinstance(source, os.PathLike)


def read_grid(source: Any, fits: Fits, keys: Iterable[str]) -> Grid:
    """Read numbers. `fits` settles an unclear layout; `keys` picks among named arrays."""
    if is_file(source):
        try:
            return from_bytes(read_bytes(source), fits, keys)
        except InputError as error:
            name = "standard input" if source == "-" else quoted(os.fspath(source))
            raise InputError(str(error) if name in str(error) else f"{name}: {error}") from None
    if not isinstance(source, str):
        return _from_object(source, keys)
    if any(c.isalpha() and c not in "eE" for c in source) and not {*source} & {*"[{;\n"}:
        raise InputError(
            f"{quoted(source)} is neither a file nor numbers; check the path, or write rows like "
            '"1 0; 0.1 0.9"'
        )
    return _from_text(tidy(source), fits, keys)


def from_bytes(data: bytes, fits: Fits, keys: Iterable[str]) -> Grid:
    """Read the content of a file, whose first bytes tell its format."""
    if data.startswith(b"\x93NUMPY"):
        return _from_object(_unpack(".npy", _npy, data), keys)
    if data.startswith(b"MATLAB ") and b"MAT-file" in data[:30]:
        return _from_object(_unpack(".mat", _mat, data), keys)
    if data.startswith(b"PK\x03\x04") and b".npy" in data[:200]:
        return _from_object(_unpack(".npz", _npy, data), keys)
    if (sheet := spreadsheet(data)) is not None:
        return choose([sheet], fits)
    return _from_text(decode(data), fits, keys)


def spreadsheet(data: bytes) -> list[Line] | None:
    """Read the cells of an Excel workbook; None if the data is not one."""
    if data.startswith(_OLD_EXCEL):
        raise InputError("this is an old .xls workbook; save it as .xlsx or CSV")
    if not zipfile.is_zipfile(io.BytesIO(data)) and not data.startswith(b"PK\x03\x04"):
        return None
    sheets: dict[str, list[Line]] = _unpack(".xlsx", _xlsx, data)
    filled = [name for name, lines in sheets.items() if lines]
    if len(filled) > 1:
        notify(f"read the first of {len(filled)} sheets, {quoted(filled[0])}")
    return sheets[filled[0]] if filled else []


def _from_text(text: str, fits: Fits, keys: Iterable[str]) -> Grid:
    text = re.sub(r"(?m)^```.*$", "", text)  # the fence of a pasted block
    try:
        value = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        value = None
    if isinstance(value, list | dict):
        return _from_object(value, keys)
    grid = choose(layouts(text), fits)
    if text.startswith("0,1\n") and len(grid.numbers) > 2 and list(grid.numbers[0]) == [0, 1]:
        notify("read the first line, 0,1, as an input; if it is a heading from pandas, delete it")
    return grid


def _from_object(value: Any, keys: Iterable[str]) -> Grid:
    if isinstance(value, Mapping):
        return _from_mapping(value, keys)
    if hasattr(value, "columns") and hasattr(value, "to_numpy"):  # a DataFrame
        numbers = _from_object(value.to_numpy(), keys).numbers
        return Grid(numbers, tuple(map(str, value.index)), tuple(map(str, value.columns)))
    rows = _items(value.toarray() if hasattr(value, "toarray") else value)
    if rows is None:
        raise InputError(f"a {type(value).__name__} is no matrix; give a list of rows")
    nested = [_items(row) for row in rows]
    cells = [row or [] for row in nested] if any(row is not None for row in nested) else [rows]
    places = [f"row {number}" for number in range(1, len(cells) + 1)]
    require_rectangle(cells, places)
    return Grid(
        tuple(
            tuple(_entry(cell, f"entry {k} of {place}") for k, cell in enumerate(row, 1))
            for row, place in zip(cells, places, strict=True)
        )
    )


def _entry(cell: Any, what: str) -> Any:
    if isinstance(cell, list | dict):
        raise InputError(f"{what} is not a number; a matrix has two dimensions")
    return fraction_of(with_decimal_point(cell) if isinstance(cell, str) else cell, what)


def _items(value: Any) -> list[Any] | None:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return list(value.values())
    return (
        list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else None
    )


def _from_mapping(named: Mapping[Any, Any], keys: Iterable[str]) -> Grid:
    arrays = {key: value for key, value in named.items() if _items(value) is not None}
    wanted = [key for key in (*keys, "data") if key in arrays] or list(arrays)
    if len(wanted) == 1 and not isinstance(arrays[wanted[0]], Mapping):
        return _from_object(arrays[wanted[0]], keys)
    matrices = [key for key in wanted if any(_items(row) for row in _items(arrays[key]) or [])]
    matrices = [key for key in matrices if getattr(arrays[key], "size", 2) > 1]
    if len(matrices) == 1:
        return _from_object(_items(arrays[matrices[0]]), keys)
    if matrices:
        names = ", ".join(quoted(str(key)) for key in matrices[:5])
        raise InputError(f"there are several arrays ({names}); save the one you mean alone")
    return Grid(_from_object(list(named.values()), keys).numbers, tuple(map(str, named)))


def _unpack(suffix: str, reader: Callable[[io.BytesIO], Any], data: bytes) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return reader(io.BytesIO(data))
    except ExactError:
        raise
    except Exception as error:  # these libraries raise all sorts on a damaged file
        raise InputError(
            f"cannot read this as {suffix} ({quoted(str(error))}); save it again, or as CSV"
        ) from None


def _npy(file: io.BytesIO) -> Any:
    loaded = optional("numpy", "files", "reading .npy").load(file, allow_pickle=False)
    return dict(loaded) if isinstance(loaded, Mapping) else loaded


def _mat(file: io.BytesIO) -> Any:
    if file.getvalue().startswith(b"MATLAB 7.3"):
        raise InputError("this is a MAT-file of version 7.3; save it with save(..., '-v7')")
    variables = optional("scipy.io", "files", "reading .mat").loadmat(file)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _xlsx(file: io.BytesIO) -> dict[str, list[Line]]:
    book = optional("openpyxl", "files", "reading .xlsx").load_workbook(file, data_only=True)
    return {
        sheet.title: trimmed(
            [
                Line(number, ["" if cell is None else tidy(str(cell)) for cell in row])
                for number, row in enumerate(sheet.iter_rows(values_only=True), 1)
            ]
        )
        for sheet in book.worksheets
    }
