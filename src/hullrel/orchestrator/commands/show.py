"""`show`: the study with every default written out, as a study file that gives the same answer."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hullrel.orchestrator.analysis.capacity import FACTOR
from hullrel.orchestrator.analysis.closed_form import closed_form
from hullrel.orchestrator.commands.results import Record, Result
from hullrel.study.building.fabrication import FE_FACTOR_SOURCE, FE_MODEL_FACTOR
from hullrel.study.defaults import Default, defaults_of
from hullrel.study.limit_states import LimitState
from hullrel.study.paths import copied, locate
from hullrel.study.schema.file import FORMAT, StudyFile
from hullrel.study.study import Study
from hullrel.study.toml_text import inline, toml_text

_HEAD = "Every default is written out. Bare numbers are mm, MPa, m of depth, degrees and kg/m3."
_NO_FACTOR = "It has no model_factor, so the model is taken as exact."


@dataclass(frozen=True, kw_only=True, repr=False)
class ShowResult(Result):
    """`text` is a study file. `defaults` are the values in it that the study left out."""

    text: str
    defaults: tuple[Default, ...]

    def _body(self) -> Record:
        return {"text": self.text, "study": tomllib.loads(self.text), "defaults": self.table()}

    def table(self) -> list[Record]:
        return [
            {"key": each.path, "value": inline(each.value), "source": each.source}
            for each in self.defaults
        ]


def _model_defaults(study: Study, key: str, state: LimitState) -> Iterator[Default | str]:
    """A limit state's model factor; and remarks on the variables that no key can hold."""
    has_own = state.spec.model_factor is not None
    if state.kind == "fe" and not has_own:
        as_built = Default(f"{key}.model_factor", FE_MODEL_FACTOR, FE_FACTOR_SOURCE)
        yield as_built if study.builder.fabrication else _NO_FACTOR
    elif state.kind == "formula" and not has_own:
        yield _NO_FACTOR
    elif state.kind == "model":
        capacity = closed_form(study, state)
        variables = dict(capacity.own)
        # A factor under the key would serve every link, in the place of each one's own.
        shared = {link.factor for link in capacity.links} == {FACTOR}
        if not any(link.factor in variables for link in capacity.links):
            yield _NO_FACTOR
        elif has_own:
            variables.pop(FACTOR, None)
        elif shared:
            yield Default(f"{key}.model_factor", variables.pop(FACTOR), capacity.source)
        for name, variable in variables.items():
            yield f"The model brings {name} = {inline(variable)}"


def _standalone(study: Study) -> dict[str, Any]:
    """Its document, in the schema's order, and with files that are found from any folder."""
    for state in study.limit_states.values():
        if state.kind == "function":
            raise study.error(
                f"limit_state {state.name}",
                "a function from Python cannot be written in a file; show the study without it",
            )
    document = {"format": FORMAT} | copied(study.document)
    for path, name in study.files.items():
        table, key = locate(document, path)
        table[key] = (study.folder / name).resolve().as_posix()
    return document


def show(study: Study) -> ShowResult:
    document = _standalone(study)
    defaults = defaults_of(study)
    comments: dict[str, list[str]] = defaultdict(list)
    comments[""] = [_HEAD, *(f"In doubt: {text}" for text in study.doubts)]
    for index, state in enumerate(study.limit_states.values()):
        for found in _model_defaults(study, f"limit_state.{index}", state):
            if isinstance(found, Default):
                defaults.append(found)
            else:
                comments[f"limit_state.{index}"].append(found)
    for default in defaults:
        table, key = locate(document, default.path)
        table[key] = default.value
        if default.source:
            comments[default.path].append(default.source)
    ordered = {name: document[name] for name in StudyFile.model_fields if name in document}
    return ShowResult(study=study, text=toml_text(ordered, comments), defaults=tuple(defaults))
