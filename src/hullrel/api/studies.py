"""Reading a study, and the materials that it may name."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from hullrel.api.options import AnyPath
from hullrel.errors import InputError
from hullrel.study.materials.listing import ListedMaterial, listed_materials
from hullrel.study.paths import copied
from hullrel.study.study import Study, from_document, read_study

StudySource = Study | str | PathLike[str] | Mapping[str, Any]


def load(source: StudySource) -> Study:
    """Read and check a study file, or a mapping with the same keys. A study is given back as it is.

    Raises InputError with the cause and the cure.
    """
    if isinstance(source, Study):
        return source
    if isinstance(source, Mapping):
        return from_document(copied(source), "study", Path.cwd())
    if isinstance(source, str | PathLike):
        return read_study(Path(source))
    raise InputError(f"a study is the path of a file, or a mapping; {source!r} is neither")


def materials(
    name: str | None = None, *, library: AnyPath | None = None
) -> tuple[ListedMaterial, ...]:
    """The materials that a study can name, or the one of this name, with each value's source.

    `library` is a file of your own, to list in place of the built-in one.
    """
    return listed_materials(name, None if library is None else Path(library))
