"""Bytes to text, and text to numbers, as people and their programs really write them."""

import codecs
import re
import stat
from pathlib import Path

from hullrel.errors import InputError
from hullrel.inputs import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = {
    0x00A0: " ",
    0x2009: " ",
    0x202F: " ",
    0x2007: " ",
    0x200B: None,
    0xFEFF: None,
    0x2212: "-",
    0x1A: None,
}
NUMBER = re.compile(
    r"[+-]?(?:[0-9]{1,3}(?:[ '’][0-9]{3})+(?![0-9])[0-9.,]*|[0-9.,]*[0-9][.,]?)(?:[eE][+-]?[0-9]+)?"
)
# One separator before exactly three digits may mark either decimals or thousands.
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError(f"{path}: is a folder; name the file in it")
        with path.open("rb") as stream:
            content = stream.read(most + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: cannot be read ({getattr(error, 'strerror', error)}); "
            "check its name and permissions"
        ) from None
    if len(content) > most:
        raise InputError(
            f"{path}: is larger than the limit of {most // 10**6} MB; "
            "split it, or check that it is the right file"
        )
    return content


def decode(content: bytes, path: Path) -> str:
    """Text from UTF-8 or UTF-16, with or without a mark, and else Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:400].count(0) > len(content[:400]) / 4:
        encoding = (
            "utf-16-be" if content[:400:2].count(0) > content[1:400:2].count(0) else "utf-16-le"
        )
    for candidate in (encoding, "cp1252"):
        try:
            text = content.decode(candidate)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r+\n?", "\n", text.translate(_INVISIBLE))
    raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8")


def tidy(text: str) -> str:
    return text.translate(_INVISIBLE).strip()


def decimal_mark(number: str) -> str | None:
    """The mark that a number proves its writer to use for decimals, if it proves one."""
    marks = re.findall("[.,]", number)
    if not marks or _EITHER.fullmatch(number):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def to_number(number: str, habit: str | None = None) -> float:
    """`habit` is the decimal mark that the rest of the file uses, if that is known."""
    either = _EITHER.fullmatch(number)
    if either and (habit is None if either[1] == "," else habit == ","):
        sign = "comma" if either[1] == "," else "point"
        small, large = number.replace(",", "."), re.sub("[.,]", "", number)
        raise InputError(
            f'"{number}" is ambiguous, as its {sign} may mark decimals or thousands; '
            f"write {small}0 or {large}"
        )
    mark = decimal_mark(number) or habit or "."
    whole, _, fraction = re.sub("[ '’]", "", number).partition(mark)
    if re.search("[.,]", fraction) or not re.fullmatch(
        r"[+-]?([0-9]*|[0-9]{1,3}([.,][0-9]{3})+)([eE].*)?", whole
    ):
        raise InputError(f'"{number}" is not a number; write it as 1250.5')
    return bounded(float(re.sub("[.,]", "", whole) + ("." + fraction if fraction else "")))


def bounded(value: float) -> float:
    if not abs(value) <= limits.MAGNITUDE:
        raise InputError(f"it is not a finite number below {limits.MAGNITUDE:g}; give a real value")
    return float(value)
