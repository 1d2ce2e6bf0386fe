"""Naming a study's keys by path or by last name, and reading and setting them in its document."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from hullrel.errors import InputError, suggest
from hullrel.inputs.quantities import Parameter
from hullrel.inputs.tables import Column
from hullrel.reliability.distributions import Distribution
from hullrel.study.schema.file import StudyFile, dimension_at, spec_at
from hullrel.study.schema.kinds import Spec

_PHYSICAL = ("hull", "material", "imperfection", "load", "residual_stress", "fabrication")
# Keys of which a table holds only one.
RIVALS = (("radius", "inner_radius", "outer_radius"), ("pressure", "depth"))


def _walk(value: object, path: str) -> Iterator[tuple[str, object]]:
    yield path, value
    items: Iterable[tuple[object, object]] = ()
    if isinstance(value, Spec):
        items = vars(value).items()
    elif isinstance(value, dict):
        items = value.items()
    elif isinstance(value, list):
        items = enumerate(value)
    for key, inner in items:
        yield from _walk(inner, f"{path}.{key}")


def parameters_of(spec: StudyFile) -> dict[str, Parameter]:
    """Every physical number by its path, and the user's own variables by their names."""
    found = (item for name in _PHYSICAL for item in _walk(getattr(spec, name), name))
    return {
        path: value for path, value in found if isinstance(value, float | Distribution)
    } | spec.variables


def columns_of(tables: list[str], extra: Mapping[str, Column] | None = None) -> dict[str, Column]:
    """Every key of the tables at these paths: by its path, and by its last name if unique."""
    paths = []
    for parent in tables:
        table = spec_at(parent.split("."))
        assert table is not None
        paths += [
            f"{parent}.{key}"
            for key in table.model_fields
            if not spec_at([*parent.split("."), key]) and key not in ("kind", "curve", "amplitudes")
        ]
    last = Counter(path.rpartition(".")[2] for path in paths)
    columns = {path: Column(path, dimension_at(path)) for path in paths}
    # A last name that several keys share must be refused, and not carried along as if it named
    # nothing.
    short = {
        name: column if last[name] == 1 else Column(name)
        for path, column in columns.items()
        if (name := path.rpartition(".")[2])
    }
    return short | columns | dict(extra or {})


def study_columns(spec: StudyFile) -> dict[str, Column]:
    """The keys of a study that a table, `vary` or `changed` may set."""
    tables = [
        path
        for name in _PHYSICAL
        for path, value in _walk(getattr(spec, name), name)
        if isinstance(value, Spec)
    ]
    if spec.hull and spec.hull.segment:
        tables.remove("hull")
    if spec.load is None:
        tables.append("load")
    return columns_of(tables)


def resolve(name: str, columns: Mapping[str, Column]) -> Column:
    """The column that a path or a last name stands for."""
    if name not in columns:
        raise InputError(f"{name}: names nothing in this study; {suggest(name, columns)}")
    if "." not in (column := columns[name]).key:
        raise InputError(
            f"{name}: several keys end in it; give one of "
            f"{', '.join(path for path in columns if path.endswith('.' + name))}"
        )
    return column


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads an unquoted `hull.thickness = ...` as nested tables; this restores the path."""
    found: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, dict) and value and not value.keys() & {"lower", "upper"}
        found |= flattened(value, f"{prefix}{key}.") if nested else {prefix + key: value}
    return found


def locate(document: Any, path: str) -> tuple[Any, str]:
    """The table of a document that holds a path, made if need be, and the key within it."""
    *parents, key = path.split(".") if "." in path else ("variables", path)
    for parent in parents:
        document = (
            document[int(parent)] if isinstance(document, list) else document.setdefault(parent, {})
        )
    return document, key


def copied(document: Any) -> Any:
    """A copy of the tables and lists, which shares the values."""
    if isinstance(document, Mapping):
        return {key: copied(value) for key, value in document.items()}
    return [copied(value) for value in document] if isinstance(document, list | tuple) else document
