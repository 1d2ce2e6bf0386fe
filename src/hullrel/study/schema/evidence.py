"""The keys that say what is known of a hull in service: [[evidence]] and [corrosion]."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from hullrel.inputs.quantities import fixed, random
from hullrel.inputs.scatter import Parameter
from hullrel.inputs.units import AGE, WASTAGE
from hullrel.study.schema.kinds import Depth, Spec, Stress

_Rate = Annotated[Parameter, *random(WASTAGE)]  # type: ignore[valid-type]
_Year = Annotated[float, *fixed(AGE, most=1000)]  # type: ignore[valid-type]
_OneOrMany = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
Reading = Annotated[Any, WithJsonSchema({"type": ["number", "string"]})]
_MOST_YEARS = 200


class EvidenceSpec(Spec):
    """One test that the hull survived, or the readings of one variable."""

    survived_pressure: Stress | None = None
    survived_depth: Depth | None = None
    survived: str | None = None
    variable: str | None = None
    # These two are in the variable's units, and so are converted once it is known.
    measured: Annotated[list[Reading], _OneOrMany] | None = None
    error: Reading | None = None


class CorrosionSpec(Spec):
    rate: _Rate
    years: Annotated[list[_Year], Field(min_length=1, max_length=_MOST_YEARS), _OneOrMany]
