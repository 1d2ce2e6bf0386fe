"""What ANYstructure and pv-calc give for some hulls. `formulas_against_peers.py` runs this.

It reads a JSON list of hulls in mm and MPa, and writes a list of pressures by formula. It needs
an environment with both programs, and no hullrel.
"""

import json
import sys

from anystruct.calc_structure import CylinderAndCurvedPlate, Shell, Structure
from pv_calc import pressure_vessel as pv
from scipy.optimize import brentq

MEGA = 1e6


def _cylinder(hull, pressure):
    """Its units are m and Pa, and compression is negative."""
    frames = hull.get("frames")
    model = CylinderAndCurvedPlate()
    model.geometry = 5 if frames else 1
    shell = model.ShellObj = Shell()
    shell.radius = hull["radius"] / 1000
    shell.thk = hull["thickness"] / 1000
    shell.dist_between_rings = (frames["spacing"] if frames else hull["length"]) / 1000
    shell.length_of_shell = shell.tot_cyl_length = hull["length"] / 1000
    model.LongStfObj = model.RingFrameObj = model.RingStfObj = None
    if frames:
        ring = model.RingStfObj = Structure()
        ring.hw, ring.tw = frames["web_height"], frames["web_thickness"]
        ring.b, ring.tf = frames["flange_width"], frames["flange_thickness"]
        ring.stiffener_type, ring.t = "T", hull["thickness"]
    model.E, model.v = hull["youngs_modulus"] * MEGA, hull["poisson_ratio"]
    model.mat_yield, model.mat_factor = hull["yield_stress"] * MEGA, 1.15
    model.delta0, model.uls_or_als = 0.005, "ULS"
    model.end_cap_pressure_included = "included in axial stresses"
    model._fab_method_ring_stf = model._fab_method_ring_girder = 1
    model.psd = -pressure * MEGA
    model.sasd = model.psd * hull["radius"] / (2 * hull["thickness"])
    model.smsd = model.tTsd = model.tQsd = model.shsd = 0
    return model


def anystructure(hull):
    model = _cylinder(hull, 1.0)
    found = model.unstiffened_shell(shell_data=model.shell_buckling())
    allowable = 1 / found["UF unstiffened circular cylinder"]
    pressures = {
        "dnv-c202": allowable * found["gammaM circular cylinder"],
        "dnv-c202, allowable between frames": allowable,
    }
    if "frames" in hull:
        stocky = {"fT_dict": dict.fromkeys(["Ring Stiff.", "Ring Girder"], hull["yield_stress"])}

        def excess(pressure):
            return _cylinder(hull, pressure).ring_stiffened_shell(None, stocky)[0] - 1

        # A frame with too little area fails at any pressure.
        if excess(1e-3) < 0:
            pressures["dnv-c202, allowable for the frames"] = brentq(excess, 1e-3, 100)
    return pressures


def _common(hull):
    return {
        "external_pressure_mpa": 0.01,
        "elastic_modulus_mpa": hull["youngs_modulus"],
        "poisson_ratio": hull["poisson_ratio"],
    }


def _tube(hull):
    given = _common(hull) | {
        "shell_mid_surface_radius_mm": hull["radius"],
        "wall_thickness_mm": hull["thickness"],
        "unsupported_length_mm": hull["length"],
        "yield_strength_mpa": hull["yield_stress"],
    }
    if frames := hull.get("frames"):
        found = pv.ring_stiffened_shell_external_pressure(
            **given,
            ring_spacing_mm=frames["spacing"],
            ring_axial_width_mm=frames["web_thickness"],
            ring_radial_height_mm=frames["web_height"],
            ring_location="external" if frames["side"] == "outside" else "internal",
        )
        smeared, bay = found.global_with_ring_torsion, found.axisymmetric_collapse
        return {
            "nasa-sp-8007, frames smeared": smeared.adjusted_critical_pressure_mpa,
            "pulos-salerno": bay.first_yield_pressure_mpa,
            "lunchick": bay.collapse_pressure_mpa,
        }
    given["load_case"] = "hydrostatic_closed_end"
    elastic = pv.smooth_cylinder_external_pressure_buckling(
        **given, proportional_limit_mpa=hull["yield_stress"]
    )
    plastic = pv.smooth_cylinder_external_pressure_buckling(
        **given,
        ramberg_osgood_n=hull["ramberg_osgood"],
        compressive_proof_stress_mpa=hull["yield_stress"],
    )
    return {
        "nasa-sp-8007, elastic": elastic.correlated_critical_pressure_mpa,
        "nasa-sp-8007, with plasticity": plastic.correlated_critical_pressure_mpa,
        "roark-tube": elastic.roark_probable_minimum_pressure_mpa,
    }


def pv_calc(hull):
    if hull["shape"] == "cylinder":
        return _tube(hull)
    given = _common(hull) | {
        "material_failure_category": "ductile_metal",
        "strength_mpa": hull["yield_stress"],
    }
    if hull["shape"] == "plate":
        found = pv.flat_circular_plate(
            **given,
            free_radius_mm=hull["radius"],
            plate_thickness_mm=hull["thickness"],
            boundary_condition="fixed" if hull["ends"] == "clamped" else "simply_supported",
        )
        return {
            "roark-plate": found.theoretical_failure_pressure_mpa,
            "roark-plate, deflection": found.shear_corrected_deflection_estimate_mm / 0.01,
        }
    found = pv.hemispherical_head_external_pressure(
        **given,
        internal_radius_mm=hull["radius"] - hull["thickness"] / 2,
        wall_thickness_mm=hull["thickness"],
    )
    return {
        "zoelly": found.classical_critical_pressure_mpa,
        "nasa-sp-8032": found.nasa_candidate_design_pressure_mpa,
        "roark-sphere": min(
            found.roark_probable_minimum_pressure_mpa, found.theoretical_stress_failure_pressure_mpa
        ),
    }


if __name__ == "__main__":
    peer = {"anystructure": anystructure, "pv-calc": pv_calc}[sys.argv[1]]
    json.dump([peer(hull) for hull in json.load(sys.stdin)], sys.stdout)
