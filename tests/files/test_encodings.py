"""Text comes back as it was written, whatever the encoding and wherever its first accent stands."""

import pytest

from matheur import InputError, pmedian
from matheur.files.text import encoded, read_text
from tests.sheets import csv_file

# In Windows-1252, most of these are also valid GBK or Shift-JIS.
WESTERN = ["Müller", "Gößweinstein", "L’Oréal", "O’Neil", "Château-d’Œx", "CONCEIÇÃO", "äöüß", "€5", "20°C", "A–1"]
WESTERN += ["„Öl“–Süd", "«ÉÈ»"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("plain_rows", [0, 20, 300, 30_000])
def test_a_documented_encoding_reads_right(tmp_path, encoding, plain_rows):
    top = "name,x,y\n" + "".join(f"S{row},{row * 7 % 97},{row * 5 % 89}\n" for row in range(plain_rows))
    for name in WESTERN:
        text = f"{top}{name},1,2\n{name} 2,3,4\n"
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        assert read_text(tmp_path / "t.csv") == text


@pytest.mark.parametrize(
    ("names", "encoding", "given"),
    [
        (("北京市", "上海", "广州"), "gbk", "gbk"),
        (("東京都", "大阪", "さいたま"), "shift_jis", "shift_jis"),
        (("Köln", "Besançon"), "cp1252", None),
        (("Köln", "東京"), "utf-8", None),
    ],
)
def test_the_report_names_the_encoding(tmp_path, names, encoding, given):
    path = csv_file(tmp_path, " / ".join(["name,x,y", *(f"{name},{x},0" for x, name in enumerate(names))]), encoding)
    instance = pmedian.read(path, p=1, encoding=given)
    assert instance.site_labels == names
    assert f"{path}: the encoding is {encoding}" in pmedian.solve(instance).notes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_overrules_a_named_encoding(tmp_path, encoding):
    assert read_text(encoded(csv_file(tmp_path, "Москва", encoding), "cp1251")) == "Москва\n"


@pytest.mark.parametrize("content", [bytes(range(256)), b"name,x\0\0\0\n"])
def test_what_is_no_text_is_refused(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=r"t\.csv.*this is not text.*--encoding"):
        read_text(tmp_path / "t.csv")
