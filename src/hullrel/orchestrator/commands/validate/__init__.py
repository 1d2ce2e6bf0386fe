"""A model's bias and scatter, from a table of collapse tests."""

from hullrel.orchestrator.commands.validate.command import ValidateResult, validate

__all__ = ["ValidateResult", "validate"]
