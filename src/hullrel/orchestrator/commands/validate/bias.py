"""The statistics of test pressure over prediction. Every interval is of 95 %."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from hullrel.arrays import Array
from hullrel.study.specimens import Specimen

Interval = tuple[float, float]
_UPPER_QUANTILE = 0.975
# A long table is resampled less often, as its interval is narrow anyway.
_RESAMPLES, _RESAMPLES_IF_LONG, _LONG_TABLE = 2000, 400, 2000


@dataclass(frozen=True)
class Trend:
    """The slope of the ratios against slenderness."""

    slope: float
    interval: Interval
    significant: bool


@dataclass(frozen=True)
class SeriesBias:
    count: int
    mean: float
    cov: float | None


@dataclass(frozen=True, kw_only=True)
class Bias:
    """One model against the tests. `ratios` and `predicted` hold NaN where it gave no answer."""

    count: int
    mean: float
    cov: float
    mean_interval: Interval | None
    cov_interval: Interval | None
    ratios: list[float]
    predicted: list[float]
    trend: Trend | None
    series: dict[str, SeriesBias]
    # The line to paste into a limit state.
    model_factor: str | None


def _cov(ratios: Array) -> float:
    return float(ratios.std(ddof=1) / ratios.mean())


def _mean_interval(ratios: Array) -> Interval:
    count = len(ratios)
    half = stdtrit(count - 1, _UPPER_QUANTILE) * ratios.std(ddof=1) / math.sqrt(count)
    return ratios.mean() - half, ratios.mean() + half


def _cov_interval(ratios: Array) -> Interval:
    """By the bootstrap, as the ratios need not be normal."""
    count = len(ratios)
    rng = np.random.default_rng(0)
    resamples = _RESAMPLES if count < _LONG_TABLE else _RESAMPLES_IF_LONG
    covs = [_cov(rng.choice(ratios, count)) for _ in range(resamples)]
    low, high = np.percentile(covs, [2.5, 97.5])
    # Resampling a few tests can only find less scatter, so the normal theory's interval is a floor.
    width = math.exp(stdtrit(count - 1, _UPPER_QUANTILE) / math.sqrt(2 * (count - 1)))
    return min(low, _cov(ratios) / width), max(high, _cov(ratios) * width)


def _trend(slenderness: Array, ratios: Array) -> Trend | None:
    if len(ratios) < 3:
        return None
    x = slenderness - slenderness.mean()
    if not x @ x > 1e-12:  # The specimens are all alike.
        return None
    slope = x @ ratios / (x @ x)
    unexplained = np.sum((ratios - ratios.mean() - slope * x) ** 2) / (len(x) - 2)
    half = stdtrit(len(x) - 2, _UPPER_QUANTILE) * math.sqrt(unexplained / (x @ x))
    return Trend(slope, (slope - half, slope + half), significant=bool(abs(slope) > half))


def _by_series(names: Array, ratios: Array) -> dict[str, SeriesBias]:
    """Empty where it would say nothing: for one series, or for a series to each test."""
    groups = {name: ratios[names == name] for name in dict.fromkeys(names.tolist())}
    if not 1 < len(groups) < len(ratios):
        return {}
    return {
        name: SeriesBias(len(own), float(own.mean()), _cov(own) if len(own) > 1 else None)
        for name, own in groups.items()
    }


def bias_of(specimens: Sequence[Specimen], slenderness: Array, predicted: Array) -> Bias:
    """`predicted` holds each specimen's capacity in MPa, or NaN."""
    every_ratio = np.array([specimen.pressure for specimen in specimens]) / predicted
    known = np.isfinite(every_ratio)
    ratios = every_ratio[known]
    series = np.array([specimen.series for specimen in specimens])[known]
    several = len(ratios) > 1
    mean = float(ratios.mean()) if len(ratios) else math.nan
    cov = _cov(ratios) if several else math.nan
    line = f'model_factor = {{ distribution = "lognormal", mean = {mean:.3f}, cov = {cov:.3f} }}'
    return Bias(
        count=len(ratios),
        mean=mean,
        cov=cov,
        mean_interval=_mean_interval(ratios) if several else None,
        cov_interval=_cov_interval(ratios) if several else None,
        ratios=every_ratio.tolist(),
        predicted=predicted.tolist(),
        trend=_trend(slenderness[known], ratios),
        series=_by_series(series, ratios),
        model_factor=line if several else None,
    )
