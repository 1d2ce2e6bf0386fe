"""Reading a study."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from hullrel.errors import InputError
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
