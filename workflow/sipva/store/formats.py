"""Stored products: JSON, CSV and NPZ, each versioned and written atomically."""

import csv
import json
import math
import os
import uuid
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from sipva.errors import InputError

FORMAT_VERSION = 3

Record = TypeVar("Record")

# Names such as 841.10 must not be read back as numbers.
_TEXT_COLUMNS = {"target", "planet", "system", "reason", "clipped_points", "warnings", "folder"}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def user_path(given: str | Path) -> Path:
    """With `~` expanded, which a shell leaves alone inside quotes and after `--option=`."""
    try:
        return Path(given).expanduser()
    except RuntimeError:
        if Path(given).exists():
            return Path(given)
        raise InputError(f"{given} starts with ~, but names no user's home folder.") from None


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """A temporary file beside `path`, which replaces it only if the block succeeds."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    temporary = final.with_name(f".{uuid.uuid4().hex[:8]}.{final.name}")
    try:
        yield temporary
        os.replace(temporary, final)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _check_version(path: str | Path, version: Any) -> None:
    if not isinstance(version, int):
        raise InputError(f"{path} has no format version, so it is not a SIPVA product.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, newer than this SIPVA's {FORMAT_VERSION}; upgrade."
        )


def _damaged(path: str | Path, error: Exception) -> InputError:
    return InputError(f"{path} is damaged ({error}); delete it to have it made again.")


def to_plain(value: Any) -> Any:
    """JSON's own types, with null for NaN and infinity, which JSON lacks."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if is_dataclass(value):
        older: dict[str, Any] = getattr(value, "older_keys", dict)()
        value = {field.name: getattr(value, field.name) for field in fields(value)} | older
    if isinstance(value, Mapping):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


_field_types: Any = cache(get_type_hints)


def _typed(kind: Any, value: Any) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if value is None:
        return math.nan if kind is float else "" if kind is str else None
    if origin is UnionType:
        return _typed(inner[0], value)
    if origin in (list, tuple):
        # In a CSV, sentences are joined into one cell.
        items = filter(None, [value]) if isinstance(value, str) else value
        return origin(_typed(inner[0], item) for item in items)
    if origin is dict:
        return {key: _typed(inner[1], item) for key, item in value.items()}
    if getattr(origin, "__name__", "") == "ndarray":
        import numpy as np

        return np.asarray(value, dtype=get_args(inner[1])[0])
    if isinstance(kind, type) and is_dataclass(kind):
        return from_plain(kind, value)
    return str(value) if kind is str else value


def from_plain(kind: type[Record], stored: Mapping[str, Any]) -> Record:
    """A record from its stored form. A field that an older format lacks takes its default."""
    types = _field_types(kind)
    if hasattr(kind, "from_older_keys"):
        stored = {**kind.from_older_keys(stored), **stored}  # type: ignore[attr-defined]
    return kind(**{name: _typed(types[name], stored[name]) for name in types if name in stored})


def write_json(path: str | Path, content: object) -> None:
    """Store a record or a mapping."""
    document = {"format_version": FORMAT_VERSION} | to_plain(content)
    write_text(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")


def read_json(path: str | Path) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(Path(path).read_text(encoding="utf-8"))
    except ValueError as error:
        raise _damaged(path, error) from error
    _check_version(path, document.get("format_version") if isinstance(document, dict) else None)
    return document


def read_record(path: str | Path, kind: type[Record]) -> Record:
    return from_plain(kind, read_json(path))


def _to_cell(value: Any) -> Any:
    value = to_plain(value)
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and value.lstrip("'").startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def _from_cell(name: str, cell: str) -> Any:
    if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS):
        return cell[1:]
    if name in _TEXT_COLUMNS:
        return cell
    if cell in ("", "True", "False"):
        return None if cell == "" else cell == "True"
    for kind in (int, float):
        try:
            return kind(cell)
        except ValueError:
            pass
    return cell


def write_rows(path: str | Path, records: Iterable[Any]) -> None:
    """Records or mappings as a CSV with a column for every field. The version is the last."""
    rows = [each if isinstance(each, Mapping) else vars(each) for each in records]
    names = dict.fromkeys(name for row in rows for name in row if name != "format_version")
    with atomic(path) as temporary, open(temporary, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*names, "format_version"])
        writer.writerows([*(_to_cell(row.get(n)) for n in names), FORMAT_VERSION] for row in rows)


def read_rows(path: str | Path) -> list[dict[str, Any]]:
    """The rows of a stored CSV, with None for an empty number."""
    with open(path, newline="", encoding="utf-8") as file:
        try:
            header, *lines = csv.reader(file)
            rows = [{n: _from_cell(n, c) for n, c in zip(header, x, strict=True)} for x in lines]
        except (ValueError, csv.Error) as error:
            raise _damaged(path, error) from error
    for row in rows:
        _check_version(path, row.pop("format_version", None))
    return rows


def read_records(path: str | Path, kind: type[Record]) -> list[Record]:
    return [from_plain(kind, row) for row in read_rows(path)]


def write_arrays(path: str | Path, **arrays: Any) -> None:
    import numpy as np

    with atomic(path) as temporary, open(temporary, "wb") as file:
        np.savez(file, allow_pickle=False, format_version=FORMAT_VERSION, **arrays)


def read_arrays(path: str | Path) -> dict[str, Any]:
    import numpy as np

    try:
        with np.load(path, allow_pickle=False) as stored:
            arrays = dict(stored)
    except (ValueError, EOFError, zipfile.BadZipFile) as error:
        raise _damaged(path, error) from error
    version = arrays.pop("format_version", None)
    _check_version(path, None if version is None else int(version))
    return arrays
