"""Many runs or designs that warn of the same thing, said once."""

from collections.abc import Iterable, Sequence

# Warnings that start with the same letters, so many of them, differ only in their figures.
_TELLING = 40


def _kind(warning: str) -> str:
    return "".join(filter(str.isalpha, warning))[:_TELLING]


def summarised(said: Sequence[Sequence[str]], what: str, known: Iterable[str] = ()) -> list[str]:
    """Each kind of warning once, with how many of `what` gave it. Known kinds are left out."""
    kinds: dict[str, list[str]] = {}
    for warnings in said:
        for kind, text in {_kind(text): text for text in warnings}.items():
            kinds.setdefault(kind, []).append(text)
    for text in known:
        kinds.pop(_kind(text), None)
    return [f"in {len(texts)} of {len(said)} {what}, {texts[0]}" for texts in kinds.values()]
