import pytest

from paleonet import PaleonetError
from paleonet.user_files.name_lists import match_names, with_files

KNOWN = {
    "P1": ["FUS3", "YBL016W", "DAC2"],
    "P2": ["KSS1", "shared", "P1"],
    "P3": ["dl", "shared"],
    "P4": ["Dl", "fus3"],
    "P5": ["heat shock, 70"],
    "P6": [None],
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("P1", ["P1"]),
        ("p6", ["P6"]),
        ("fus3", ["P1"]),
        ("ybl016w", ["P1"]),
        ("dl Dl", ["P3", "P4"]),
        ("heat shock, 70", ["P5"]),
        ("kss1,FUS3;\tdac2\r\n", ["P2", "P1"]),
        ("['KSS1', \"FUS3\"]", ["P2", "P1"]),
    ],
)
def test_a_name_wins_over_a_label_and_a_label_over_an_alias(text, expected):
    matches = match_names([text], KNOWN)
    assert (matches.found, matches.warnings("yeast")) == (expected, [])


def test_what_matches_nothing_or_several_is_reported():
    matches = match_names(["FUS3 nope DL", "shared"], KNOWN)
    assert matches.required("yeast", hint="") == ["P1"]
    assert matches.warnings("yeast") == [
        "yeast has nothing called 'nope'",
        "'DL' names several in yeast: choose from P3, P4",
        "'shared' names several in yeast: choose from P2, P3",
    ]
    with pytest.raises(PaleonetError, match="empty: try again"):
        match_names([" "], KNOWN).required("yeast", hint="try again")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_comes_from_a_file(tmp_path, encoding):
    (path := tmp_path / "genes.txt").write_bytes("# mine\r\nFUS3\r\n\r\n kss1 \r\n".encode(encoding))
    for value in (path, f"@{path}"):
        assert match_names(with_files([value, "P6"]), KNOWN).found == ["P1", "P2", "P6"]


def test_a_file_that_is_no_list_is_refused(tmp_path):
    with pytest.raises(PaleonetError, match="cannot read the list"):
        with_files([tmp_path / "none"])
    (tmp_path / "genes.xlsx").write_bytes(b"PK\x03\x04\x00\xff")
    with pytest.raises(PaleonetError, match="one name a line"):
        with_files([tmp_path / "genes.xlsx"])
