"""A study's document with other values at some paths."""

from collections.abc import Mapping
from typing import Any

from hullrel.errors import InputError
from hullrel.inputs.quantities import Parameter, moved
from hullrel.inputs.units import ANY, convert
from hullrel.reliability.distributions import Distribution
from hullrel.study.paths import RIVALS, copied, locate
from hullrel.study.schema.file import dimension_at


def changed_document(
    document: Mapping[str, Any], parameters: Mapping[str, Parameter], changes: Mapping[str, object]
) -> dict[str, Any]:
    """`parameters` are the document's, and `changes` has new values by whole path."""
    changed: dict[str, Any] = copied(document)
    for path, value in changes.items():
        try:
            _change(changed, parameters, path, value)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return changed


def _change(
    document: dict[str, Any], parameters: Mapping[str, Parameter], path: str, value: object
) -> None:
    table, key = locate(document, path)
    old_key = _replaced_key(table, key) if "." in path else key
    old_path = path.removesuffix(key) + old_key
    written = table.pop(old_key, None)
    dimension = dimension_at(path) if "." in path else ANY
    if dimension is None or isinstance(value, Mapping | Distribution):
        table[key] = value
        return
    by_std = isinstance(written, Mapping) and "std" in written
    keep_std = by_std and dimension == dimension_at(old_path)
    table[key] = moved(parameters.get(old_path), convert(value, dimension), keep_std=keep_std)


def _replaced_key(table: Mapping[str, Any], key: str) -> str:
    """The key itself, or the one that the table has in its place, as `depth` for `pressure`."""
    rivals = next((group for group in RIVALS if key in group), ())
    return next((name for name in rivals if name in table), key)
