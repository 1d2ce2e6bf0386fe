"""The built-in solver: solid elements on the meridional section, and a Fourier series around the hull."""

from dataclasses import replace

from hullrel.solvers.protocol import Case, Outcome

# The error estimate solves again this much coarser, and takes the error to fall with this power of the fineness.
_COARSER, _ORDER = 0.6, 1.4


class Builtin:
    name = "builtin"

    def version(self) -> str:
        return "1"

    def solve(self, case: Case) -> Outcome:
        from hullrel.solvers.builtin.analyses import analyse

        outcome = analyse(case).outcome
        if not case.thorough or outcome.pressure is None or case.analysis == "static":
            return outcome
        coarse = analyse(replace(case, resolution=case.resolution.scaled(_COARSER), thorough=False)).outcome
        if coarse.pressure is None:
            note = f"the discretisation error is unknown, as the coarser run that estimates it failed: {coarse.reason}"
            return replace(outcome, warnings=[*outcome.warnings, note])
        error = abs(coarse.pressure / outcome.pressure - 1) / (_COARSER**-_ORDER - 1)
        note = f"the discretisation error may be {error:.1%}; try a higher `refinement` under [analysis]"
        return replace(outcome, discretisation_error=error, warnings=outcome.warnings + [note] * (error > 0.02))
