"""Formulas beside finite elements, mode by mode, at the mean values."""

from hullrel.orchestrator.commands.check.command import check
from hullrel.orchestrator.commands.check.result import CheckResult
from hullrel.orchestrator.commands.check.rule_betas import with_betas
from hullrel.orchestrator.commands.check.sweep import check_sweep

__all__ = ["CheckResult", "check", "check_sweep", "with_betas"]
