"""The keys of a study file, format 1."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool
from pydantic.json_schema import SkipJsonSchema

from hullrel.hull.geometry import Shape, Side
from hullrel.hull.model import Ends
from hullrel.solvers.protocol import Analysis, Elements
from hullrel.study import limits
from hullrel.study.quantities import Parameter, fixed, random
from hullrel.study.units import ANGLE, ANY, DENSITY, DEPTH, LENGTH, PRESSURE, RATIO, TIME, Dimension

FORMAT = 1
Length = Annotated[Parameter, *random(LENGTH)]  # type: ignore[valid-type]
Stress = Annotated[Parameter, *random(PRESSURE)]  # type: ignore[valid-type]
Depth = Annotated[Parameter, *random(DEPTH)]  # type: ignore[valid-type]
Angle = Annotated[Parameter, *random(ANGLE)]  # type: ignore[valid-type]
Density = Annotated[Parameter, *random(DENSITY)]  # type: ignore[valid-type]
Ratio = Annotated[Parameter, *random(RATIO)]  # type: ignore[valid-type]
Variable = Annotated[Parameter, *random(ANY)]  # type: ignore[valid-type]
FixedLength = Annotated[float, *fixed(LENGTH, above=0)]  # type: ignore[valid-type]
FixedStress = Annotated[float, *fixed(PRESSURE, above=0)]  # type: ignore[valid-type]
Positive = Annotated[float, *fixed(RATIO, above=0)]  # type: ignore[valid-type]
Share = Annotated[float, *fixed(RATIO, above=0, most=1)]  # type: ignore[valid-type]
Strain = Annotated[float, *fixed(RATIO, above=-1e-30, most=1)]  # type: ignore[valid-type]
Beta = Annotated[float, *fixed(RATIO, above=0, most=30)]  # type: ignore[valid-type]
Refinement = Annotated[float, *fixed(RATIO, above=0.2, most=limits.REFINEMENT)]  # type: ignore[valid-type]
Seconds = Annotated[float, *fixed(TIME, above=0, most=1e7)]  # type: ignore[valid-type]
Word = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Whole = BeforeValidator(lambda value: str(value) if isinstance(value, bool) else value)
Index = Annotated[int, Whole, Field(ge=0)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class ProfileTable(Table):
    side: Annotated[Side, Word] = "inside"
    web_height: Length
    web_thickness: Length
    flange_width: Length = 0.0
    flange_thickness: Length = 0.0


class FramesTable(ProfileTable):
    spacing: Length
    count: Annotated[int, Whole, Field(ge=1, le=limits.FRAMES)] | None = None


class PlatingTable(Table):
    shape: Annotated[Shape, Word] = "cylinder"
    radius: Length | None = None
    inner_radius: Length | None = None
    outer_radius: Length | None = None
    thickness: Length | None = None
    length: Length | None = None
    end_radius: Length | None = None
    crown_radius: Length | None = None
    knuckle_radius: Length | None = None
    half_angle: Angle | None = None
    frames: FramesTable | None = None


class SegmentTable(PlatingTable):
    deep_frame: ProfileTable | None = None
    bulkhead: StrictBool = False


class HullTable(PlatingTable):
    ends: Annotated[Ends, Word] | None = None
    segment: list[SegmentTable] = Field([], max_length=limits.SEGMENTS)


class MaterialTable(Table):
    youngs_modulus: Stress
    poisson_ratio: Ratio = 0.3
    yield_stress: Stress
    frame_yield_stress: Stress | None = None
    ultimate_stress: Stress | None = None
    ultimate_strain: Share = 0.1
    curve: list[tuple[Strain, FixedStress]] = Field([], max_length=50)
    density: Density = 7850.0


class ResidualTable(Table):
    cold_bent_plating: StrictBool = False
    cold_bent_frames: StrictBool = False
    weld_zone: Positive | None = None


class ImperfectionTable(Table):
    kind: Annotated[Literal["overall", "interframe", "dimple", "tilt", "mode", "survey", "spectrum"], Word]
    waves: Annotated[int, Whole, Field(ge=0, le=limits.WAVES)] | None = None
    amplitude: Length | None = None
    phase: Angle | None = None
    width: Length | None = None
    angle: Angle | None = None
    segment: Index | None = None
    file: str | None = None
    max_waves: Annotated[int, Whole, Field(ge=2, le=limits.WAVES)] = 12
    scale: Ratio | None = None
    amplitudes: dict[Annotated[int, Field(ge=2, le=limits.WAVES)], Length] = {}
    phases: Annotated[Literal["aligned", "random"], Word] = "aligned"


class LoadTable(Table):
    pressure: Stress | None = None
    depth: Depth | None = None
    water_density: Density = 1025.0


class LimitStateTable(Table):
    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    model: Annotated[str, Word] | None = None
    formula: str | None = None
    expression: str | None = None
    function: SkipJsonSchema[Callable[..., Any] | None] = None
    costly: StrictBool = False
    model_factor: Ratio | None = None
    target_beta: Beta | None = None
    segment: Index | None = None
    solver: str = "builtin"
    elements: Annotated[Elements, Word] = "solid"
    surrogate: StrictBool = True
    limit: Length | None = None
    overall_knockdown: Share = 1.0
    effective_width: FixedLength | None = None
    spectrum: Annotated[Literal["royal-navy"], Word] | None = None
    welding_stress: StrictBool = False
    cold_bent: StrictBool = False


class CorrelationTable(Table):
    between: tuple[str, str]
    rho: Annotated[float, *fixed(RATIO)]  # type: ignore[valid-type]


class AnalysisTable(Table):
    methods: list[Annotated[str, Word]] = Field(["auto"], min_length=1)
    seed: Index = 0
    samples: Annotated[int, Whole, Field(ge=10, le=limits.SAMPLES)] = 1_000_000
    target_cov: Share = 0.02
    system: list[str] = []
    refinement: Refinement = 1.0
    beta_tolerance: Share | None = None
    max_runs: Annotated[int, Whole, Field(ge=5, le=1000)] = 150
    time_limit: Seconds = 3600.0


class CampaignTable(Table):
    analysis: Annotated[Analysis, Word] = "collapse"
    solver: str = "builtin"
    elements: Annotated[Elements, Word] = "solid"
    design: Annotated[Literal["grid", "sobol", "latin-hypercube", "random"], Word] | None = None
    runs: Annotated[int, Whole, Field(ge=1, le=limits.ROWS)] | None = None
    vary: dict[str, Any] = {}


class OptimiseTable(Table):
    target_beta: Beta | None = None
    limit_states: list[str] = []
    vary: dict[str, Any] = {}
    stock_thicknesses: list[FixedLength] = []
    max_frame_depth: FixedLength | None = None
    max_web_slenderness: Positive | None = None
    max_flange_slenderness: Positive | None = None
    min_frame_gap: FixedLength | None = None
    starts: Annotated[int, Whole, Field(ge=1, le=100)] = 4


class StudyFile(Table):
    """A hullrel study. Bare numbers are mm and MPa; depths are metres, and angles degrees."""

    format: Annotated[Literal[1], BeforeValidator(lambda value: 1 if value == "1" else value)] = 1
    title: str = ""
    hull: HullTable | None = None
    material: MaterialTable | None = None
    residual_stress: ResidualTable = ResidualTable.model_construct()
    imperfection: list[ImperfectionTable] = Field([], max_length=limits.IMPERFECTIONS)
    load: LoadTable | None = None
    variables: dict[str, Variable] = Field({}, max_length=limits.VARIABLES)
    limit_state: list[LimitStateTable] = Field([], max_length=limits.LIMIT_STATES)
    correlation: list[CorrelationTable] = []
    analysis: AnalysisTable = AnalysisTable.model_construct()
    campaign: CampaignTable | None = None
    optimise: OptimiseTable | None = None


def _find(annotation: Any, wanted: Callable[[Any], bool]) -> Any:
    if wanted(annotation):
        return annotation
    return next(filter(None, (_find(part, wanted) for part in get_args(annotation))), None)


def table_at(path: list[str]) -> type[Table] | None:
    """The schema of the table at a path. Indices into lists are passed over."""
    table: type[Table] | None = StudyFile
    for key in path:
        if table and not key.isdigit():
            field = table.model_fields.get(key)
            table = field and _find(
                field.annotation,
                lambda kind: not get_origin(kind) and isinstance(kind, type) and issubclass(kind, Table),
            )
    return table


def dimension_at(path: str) -> Dimension | None:
    """None for a key that holds a word or a count, or does not exist."""
    *parents, key = (part for part in path.split(".") if not part.isdigit())
    field = table.model_fields.get(key) if (table := table_at(parents)) else None
    if not field:
        return None
    found = (_find(part, lambda kind: isinstance(kind, Dimension)) for part in (field.annotation, *field.metadata))
    return next(filter(None, found), None)
