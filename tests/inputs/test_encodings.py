from pathlib import Path

import pytest

import hullrel
from hullrel.inputs.tables import Column, read_table

STUDY = 'title = "{}"\n[variables]\nx = 1\n'


def messages(content):
    """Its refusal, or else its notes."""
    Path("hull.toml").write_bytes(content)
    try:
        return " ".join(hullrel.load("hull.toml").notes)
    except hullrel.InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("title", "encoding", "name"),
    [
        # The second byte of 表 is a backslash, and Windows-1252 lacks the first of 。
        ("表", "cp932", "Shift-JIS"),
        ("耐圧殻の強度。", "cp932", "Shift-JIS"),
        ("船殻", "cp932", "Shift-JIS"),
        ("耐圧殻の強度", "euc_jp", "EUC-JP"),
        ("耐压壳体", "gbk", "GBK"),
        ("成功", "cp950", "Big5"),
        ("압력 선체", "cp949", "EUC-KR"),
        ("Прочный корпус", "cp1251", "Windows-1251"),
    ],
)
def test_a_code_page_that_is_not_read_is_named(folder, title, encoding, name):
    found = messages(STUDY.format(title).encode(encoding))
    assert name in found
    assert "save it as UTF-8" in found


@pytest.mark.parametrize("title", ["Coque d’essai « été »", "Größe “A” – 5 µm²"])
def test_western_text_is_not_taken_for_one(folder, title):
    assert messages(STUDY.format(title).encode("cp1252")) == ""


def test_a_table_in_shift_jis_says_so(folder):
    Path("t.csv").write_bytes("name,備考\n1,船殻の試験\n".encode("cp932"))
    with pytest.raises(hullrel.InputError, match="Shift-JIS"):
        read_table(Path("t.csv"), {"thickness": Column("thickness")})


def test_one_stray_byte_does_not_garble_the_rest(folder):
    text = 'title = "Größe é"\n[variables]\nx = "5 N/mm²"\n'
    Path("hull.toml").write_bytes(text.encode().replace("é".encode(), b"\xe9"))
    study = hullrel.load("hull.toml")
    assert (study.title, study.means) == ("Größe é", {"x": 5})
