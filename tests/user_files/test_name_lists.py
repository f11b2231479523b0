import pytest

from paleonet import PaleonetError
from paleonet.user_files.name_lists import with_files


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_comes_from_a_file(tmp_path, encoding):
    (path := tmp_path / "genes.txt").write_bytes("# mine\r\nFUS3\r\n\r\n kss1 \r\n".encode(encoding))
    for value in (path, f"@{path}"):
        assert with_files([value, "P6"]) == ["FUS3", "", "kss1", "P6"]


def test_a_file_that_is_no_list_is_refused(tmp_path):
    with pytest.raises(PaleonetError, match="cannot read the list"):
        with_files([tmp_path / "none"])
    (tmp_path / "genes.xlsx").write_bytes(b"PK\x03\x04\x00\xff")
    with pytest.raises(PaleonetError, match="one name a line"):
        with_files([tmp_path / "genes.xlsx"])
