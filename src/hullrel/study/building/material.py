"""From a table of a material's keys, and values by path, to a material."""

from hullrel.arrays import Values
from hullrel.errors import InputError
from hullrel.hull import Material
from hullrel.study.hardening.law import Law, Properties
from hullrel.study.schema.material import LAWS, MaterialSpec


class MaterialBuilder:
    """One table of a material. `key` is its path, and `means` has the study's means by path."""

    def __init__(self, key: str, spec: MaterialSpec | None, means: Values) -> None:
        if spec is None:
            raise InputError(
                f"{key}: it is missing; add a [material] table with youngs_modulus and yield_stress"
            )
        self._key = key
        self._spec = spec
        self._law = self._checked_law(means)

    def at(self, values: Values) -> Material:
        """The material for values by path, which are numbers or arrays of samples."""
        properties = self._properties(values)
        frame_yield = properties["frame_yield_stress"]
        return Material(
            youngs_modulus=properties["youngs_modulus"],
            poisson_ratio=properties["poisson_ratio"],
            yield_stress=properties["yield_stress"],
            frame_yield_stress=properties["yield_stress"] if frame_yield is None else frame_yield,
            hardening=self._law.points(properties) if self._law else (),
        )

    def _properties(self, values: Values) -> Properties:
        return {name: values.get(f"{self._key}.{name}", written) for name, written in self._spec}

    def _checked_law(self, means: Values) -> Law | None:
        given = [name for name in LAWS if getattr(self._spec, name) not in (None, [])]
        if not given:
            return None
        name, *others = given
        if others:
            raise InputError(
                f"{self._key}.{others[0]}: `{name}` describes the hardening too; keep one"
            )
        try:
            LAWS[name].check(self._properties(means))
        except InputError as error:
            raise InputError(f"{self._key}.{name}: {error}") from None
        return LAWS[name]
