"""What a hull meets, in service or in a test, and what is known of its variables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from hullrel.arrays import Value, Values
from hullrel.inputs.quantities import Parameter
from hullrel.orchestrator.analysis.capacity import variables_of, vector_of
from hullrel.reliability.posterior import Reading, given
from hullrel.reliability.vector import RandomVector
from hullrel.study.study import Study

RATE = "corrosion.rate"


def readings_of(study: Study) -> dict[str, Reading]:
    measurements = study.evidence.measurements.items()
    return {name: Reading(found.mean, found.error) for name, found in measurements}


def widened(study: Study, vector: RandomVector, names: Iterable[str]) -> RandomVector:
    """With these of the study's variables too, where they are random."""
    own = {name: each for name, each in vector.marginals.items() if name not in study.parameters}
    shared = variables_of(study, {*vector.names, *names})
    # A model's own variable takes the place of one of the study's that has its name.
    return RandomVector({**shared.marginals, **own, **vector.marginals}, shared.correlations)


def loss_by(study: Study, year: float, values: Values) -> Value:
    """The plating that has corroded away, in mm."""
    return year * values.get(RATE, study.means[RATE])


@dataclass(frozen=True)
class Exposure:
    study: Study
    # The path of a survived pressure or depth. With none, the hull is in service.
    test: str | None = None
    # Whether the study's measurements are taken into account.
    informed: bool = True

    def pressure(self, values: Values) -> Value:
        """In MPa. A test dive's water is not that of service, so it has the mean density."""
        if self.test is None:
            return self.study.pressure(values)
        load = values.get(self.test, self.study.means[self.test])
        return load * self.study.pressure_per_metre({}) if self.test.endswith("depth") else load

    def vector(self, own: Mapping[str, Parameter], more: Iterable[str] = ()) -> RandomVector:
        """The variables of the hull, this load and a model's `own`, and `more` of the study's."""
        readings = readings_of(self.study) if self.informed else {}
        vector = vector_of(self.study, own)
        if self.test:
            vector = vector.only(name for name in vector.names if not name.startswith("load."))
        names = [*more, *readings, *filter(None, [self.test])]
        return given(widened(self.study, vector, names), readings)
