"""Files as bytes, and bytes as text, in the encodings that people's programs really write."""

import codecs
import re
import stat
from pathlib import Path

from hullrel.errors import InputError
from hullrel.inputs.text import INVISIBLE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# So many bytes show whether text without a mark is UTF-16.
_OPENING = 400
# Code pages that no file declares. They are named, and never guessed: they overlap too much.
_FOREIGN = {
    "cp932": "Shift-JIS",
    "euc_jp": "EUC-JP",
    "gbk": "GBK",
    "cp950": "Big5",
    "cp949": "EUC-KR",
    "cp1251": "Windows-1251",
}
# Bytes that West European text does not have: three accents in a row, two characters of
# Shift-JIS, or a double-byte character whose second half is a backslash.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}|[\x81-\xfe]\\")
# What Python puts in the place of a byte that is not UTF-8.
_STRAY = re.compile("[\udc80-\udcff]")
_KANA = re.compile("[ぁ-ヿ]")


def read_bytes(path: Path, most: int) -> bytes:
    """A file of at most so many bytes."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError(f"{path}: is a folder; name the file in it")
        with path.open("rb") as stream:
            content = stream.read(most + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(
            f"{path}: cannot be read ({cause}); check its name and permissions"
        ) from None
    if len(content) > most:
        raise InputError(
            f"{path}: is larger than the limit of {most // 10**6} MB; "
            "split it, or check that it is the right file"
        )
    return content


def _unicode_form(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    opening = content[:_OPENING]
    if opening.count(0) <= len(opening) / 4:
        return "utf-8"
    return "utf-16-be" if opening[::2].count(0) > opening[1::2].count(0) else "utf-16-le"


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        return None
    return None if "\0" in text else text


def _as_unicode(content: bytes) -> str | None:
    """UTF-8 may have a few bytes of Windows-1252 in it, from an edit in another program."""
    form = _unicode_form(content)
    if (text := _decoded(content, form)) is not None or form != "utf-8" or 0 in content:
        return text
    text = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(text))
    if strays > sum(not sign.isascii() for sign in text) - strays:
        return None
    return _STRAY.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    )


def foreign_encoding(content: bytes) -> str | None:
    """If the bytes look like a code page that is not read: which it may be, and the cure."""
    if _as_unicode(content) is not None:
        return None
    if _decoded(content, "cp1252") is not None and not _NOT_WESTERN.search(content):
        return None
    readings = {name: text for code, name in _FOREIGN.items() if (text := _decoded(content, code))}
    if not readings:
        return None
    japanese = [name for name, text in readings.items() if _KANA.search(text)]
    first, *others = japanese[:1] or list(readings)
    choices = f"{first} (or {', '.join(others)})" if others else first
    return f"its encoding is not UTF-8, and is probably {choices}; save it as UTF-8"


def decode(content: bytes, path: Path) -> str:
    """Text from UTF-8, UTF-16 or UTF-32, with or without a mark, and else from Windows-1252."""
    text = _as_unicode(content)
    if text is None:
        text = _decoded(content, "cp1252")
    if text is not None:
        return re.sub(r"\r+\n?", "\n", text.translate(INVISIBLE))
    cause = foreign_encoding(content) or "is not text in a known encoding; save it as UTF-8"
    raise InputError(f"{path}: {cause}")
