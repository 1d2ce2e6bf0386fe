"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES = 30


class HullrelError(Exception):
    """A fault whose message gives the place, the cause and the cure."""


class InputError(HullrelError, ValueError):
    """A file, an argument or the installation must be changed before work can start."""


class AnalysisError(HullrelError):
    """An analysis gave no answer that can be trusted."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else the choices."""
    choices = list(known)
    if near := get_close_matches(word.lower(), choices, n=1):
        return f'did you mean "{near[0]}"?'
    if not choices:
        return "none is defined here"
    if len(choices) > _MOST_CHOICES:
        choices = [*choices[:_MOST_CHOICES], "..."]
    return "choose from " + ", ".join(choices)
