"""Writing a study out in full."""

from hullrel.api.studies import StudySource, load
from hullrel.orchestrator.commands import show as command
from hullrel.orchestrator.commands.show import ShowResult


def show(study: StudySource) -> ShowResult:
    """The study with every default written out: `text` is a file that gives the same answer."""
    return command.show(load(study))
