"""Five housings by FE, beside the handbook formulas of pv-calc, as a table for the docs.

python -m venv pv && pv/bin/pip install pv-calc
python benchmarks/housings.py pv/bin/pv-calc
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass

import hullrel

# Specified minimums and Ramberg-Osgood exponents, as pv-calc lists them. Both programs get these.
ALUMINIUM = {
    "youngs_modulus": 68_900,
    "poisson_ratio": 0.33,
    "yield_stress": 241,
    "ramberg_osgood": 28,
}
TITANIUM = {
    "youngs_modulus": 113_800,
    "poisson_ratio": 0.34,
    "yield_stress": 827,
    "ramberg_osgood": 21,
}
# pv-calc's hemisphere needs a proportional limit, which is taken as this share of yield.
PROPORTIONAL = 0.7


@dataclass(frozen=True)
class Housing:
    """In mm. Its ends are "seated" or "fixed" plates, or "hemisphere"."""

    name: str
    material: dict
    bore_radius: float
    wall: float
    length: float
    ends: str
    end_wall: float

    def study(self):
        tube = {"inner_radius": self.bore_radius, "thickness": self.wall, "length": self.length}
        end = {"shape": "plate", "joint": self.ends, "thickness": self.end_wall}
        if self.ends == "hemisphere":
            end = {"shape": "hemisphere", "thickness": self.end_wall}
        return {
            "hull": {"segment": [end, tube, end]},
            "material": self.material,
            "load": {"pressure": 1},
        }


HOUSINGS = [
    Housing("thin tube, seated caps", ALUMINIUM, 75, 2.5, 400, "seated", 16),
    Housing("6 in tube, seated caps", ALUMINIUM, 70, 6.35, 300, "seated", 25),
    Housing("the same, thin seated caps", ALUMINIUM, 70, 6.35, 300, "seated", 12),
    Housing("the same, thin fixed caps", ALUMINIUM, 70, 6.35, 300, "fixed", 12),
    Housing("titanium, hemispheres", TITANIUM, 100, 9, 400, "hemisphere", 6),
]


def pv_calc(program, command, material, **options):
    options |= {
        "external_pressure": "1 MPa",
        "elastic_modulus": f"{material['youngs_modulus']} MPa",
        "poisson_ratio": material["poisson_ratio"],
        "yield_strength": f"{material['yield_stress']} MPa",
        "failure_category": "ductile_metal",
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    printed = subprocess.run([program, command, *flags], capture_output=True, check=True).stdout
    result = json.loads(printed)["result"]
    return {
        name: item["value"]
        for name, item in result.items()
        if isinstance(item, dict) and "value" in item
    }


def handbook(program, housing):
    """Elastic buckling of the tube, and the failure pressure by each check, in MPa."""
    material, bore, wall = housing.material, f"{housing.bore_radius} mm", f"{housing.wall} mm"
    tube = pv_calc(program, "tube", material, internal_radius=bore, wall_thickness=wall)
    buckling = pv_calc(
        program,
        "smooth-buckling",
        material,
        shell_mid_surface_radius=f"{housing.bore_radius + housing.wall / 2} mm",
        wall_thickness=wall,
        unsupported_length=f"{housing.length} mm",
        load_case="hydrostatic_closed_end",
        ramberg_osgood_n=material["ramberg_osgood"],
        compressive_proof_stress=f"{material['yield_stress']} MPa",
    )
    checks = {
        "tube yield": tube["theoretical_failure_pressure_mpa"],
        "tube buckling": buckling["correlated_critical_pressure_mpa"],
    }
    if housing.ends == "hemisphere":
        dome = pv_calc(
            program,
            "hemisphere",
            material,
            internal_radius=f"{housing.bore_radius + (housing.wall - housing.end_wall) / 2} mm",
            wall_thickness=f"{housing.end_wall} mm",
            proportional_limit=f"{PROPORTIONAL * material['yield_stress']} MPa",
        )
        checks["dome yield"] = dome["theoretical_stress_failure_pressure_mpa"]
        checks["dome buckling"] = dome["nasa_candidate_design_pressure_mpa"]
    else:
        cap = pv_calc(
            program,
            "plate",
            material,
            free_radius=bore,
            plate_thickness=f"{housing.end_wall} mm",
            boundary_condition="fixed" if housing.ends == "fixed" else "simply_supported",
        )
        checks["cap yield"] = cap["theoretical_failure_pressure_mpa"]
    return buckling["ideal_critical_pressure_mpa"], checks


def row(program, housing, folder):
    ideal, checks = handbook(program, housing)
    study = housing.study()
    linear = hullrel.solve(hullrel.load(study), analysis="buckling", out=folder, jobs=1)
    built = hullrel.load(study | {"fabrication": {"process": "machined"}})
    collapse = hullrel.solve(built, out=folder, jobs=1).outcome
    first_yield = min(pressure for name, pressure in checks.items() if "yield" in name)
    governing = min(checks, key=checks.get)
    pairs = [
        (first_yield, 1 / linear.largest_stress.over_yield),
        (ideal, linear.outcome.pressure),
        (checks[governing], collapse.pressure),
    ]
    cells = [f"{theirs:.3g}; {ours:.3g} ({ours / theirs - 1:+.0%})" for theirs, ours in pairs]
    print(f"| {housing.name} | {' | '.join(cells)} | {governing}; {collapse.mode} |")
    print(f"  <!-- {checks}; {linear.largest_stress.location} -->", file=sys.stderr)


if __name__ == "__main__":
    print(
        "| MPa: pv-calc; FE | first yield | elastic buckling | failure | by |\n" + "|---" * 5 + "|"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for each in HOUSINGS:
            row(sys.argv[1], each, scratch)
