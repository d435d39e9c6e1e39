"""Store the solver's frozen dataclasses as `.npz`: plain arrays and a JSON manifest, no pickle.

A stored class may gain fields that have defaults. Renaming a class or a field needs a new version.
"""

import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime
from enum import Enum
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeVar, get_args, get_type_hints

import numpy as np
from scipy import sparse

from solver.errors import InputError

FORMAT_VERSION = 1

Stored = TypeVar("Stored")


def save(value: object, file: IO[bytes]) -> None:
    arrays: dict[str, Any] = {}
    manifest = json.dumps({"version": FORMAT_VERSION, "content": _encode(value, arrays)})
    np.savez(file, manifest=np.frombuffer(manifest.encode(), dtype=np.uint8), **arrays)


def load(cls: type[Stored], file: IO[bytes]) -> Stored:
    try:
        with np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
            manifest = json.loads(arrays["manifest"].tobytes())
            _check(manifest, cls)
            hint: Any = cls
            return _decode(manifest["content"], arrays, _classes_in(hint))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"This is not a stored {cls.__name__}, or it is damaged.",
            remedy="Make it again from the original files.",
        ) from error


def _check(manifest: dict[str, Any], cls: type) -> None:
    if manifest["version"] > FORMAT_VERSION:
        raise InputError(
            f"This file has format version {manifest['version']}, "
            f"and this release reads up to version {FORMAT_VERSION}.",
            remedy="Upgrade Swingtrace.",
        )
    _, stored_class, _ = manifest["content"]
    if stored_class != cls.__name__:
        raise InputError(f"This file holds a {stored_class}, not a {cls.__name__}.")


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    """A JSON scalar, or a list of a tag and its parts."""
    if isinstance(value, np.ndarray):
        key = f"array{len(arrays)}"
        arrays[key] = value
        return ["array", key]
    if sparse.issparse(value):
        rows = sparse.csr_array(value)
        parts = (rows.data, rows.indices, rows.indptr)
        return ["sparse", value.format, _encode(parts, arrays), _encode(rows.shape, arrays)]
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
        return ["object", type(value).__name__, _encode(given, arrays)]
    if isinstance(value, Mapping):
        return ["mapping", *(_encode(part, arrays) for pair in value.items() for part in pair)]
    if isinstance(value, tuple | list):
        tag = "list" if isinstance(value, list) else "tuple"
        return [tag, *(_encode(item, arrays) for item in value)]
    return _encode_scalar(value.item() if isinstance(value, np.generic) else value)


def _encode_scalar(value: Any) -> Any:
    if isinstance(value, Enum):
        return ["enum", type(value).__name__, value.value]
    if isinstance(value, complex):
        return ["complex", value.real, value.imag]
    if isinstance(value, datetime):
        return ["datetime", value.isoformat()]
    if isinstance(value, Path):
        return ["path", str(value)]
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"A {type(value).__name__} cannot be stored.")


_SCALARS: dict[str, Any] = {"complex": complex, "datetime": datetime.fromisoformat, "path": Path}


def _decode(encoded: Any, arrays: Mapping[str, Any], classes: dict[str, Any]) -> Any:
    if not isinstance(encoded, list):
        return encoded
    tag, *parts = (_decode(part, arrays, classes) for part in encoded)
    match tag, parts:
        case "array", [key]:
            return arrays[key]
        case "sparse", [layout, content, shape]:
            return sparse.csr_array(content, shape=shape).asformat(layout)
        case "object", [name, given]:
            known = {field.name for field in fields(classes[name])}
            return classes[name](**{key: given[key] for key in known & given.keys()})
        case "enum", [name, member]:
            return classes[name](member)
        case "mapping", _:
            return dict(zip(parts[::2], parts[1::2], strict=True))
        case "tuple" | "list", _:
            return parts if tag == "list" else tuple(parts)
    return _SCALARS[tag](*parts)


@cache
def _classes_in(hint: Any) -> dict[str, Any]:
    return _classes_within(hint, {})


def _classes_within(hint: Any, found: dict[str, Any]) -> dict[str, Any]:
    """The classes that `hint` can hold, by name: a file never chooses what is imported."""
    inner = list(get_args(hint))
    if isinstance(hint, type) and hint.__name__ not in found:
        if is_dataclass(hint) or issubclass(hint, Enum):
            found[hint.__name__] = hint
        if is_dataclass(hint):
            inner += get_type_hints(hint).values()
    for part in inner:
        _classes_within(part, found)
    return found
