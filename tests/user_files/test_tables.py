import json

from hypothesis import example, given
from hypothesis import strategies as st

from paleonet.user_files.tables import json_text

VALUES = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(), st.just([1, "a"]))


def plain(value):
    return json.dumps(json.loads(json.dumps(value), parse_constant=lambda _: None), indent=2)


@given(st.lists(st.dictionaries(st.text() | st.integers(), VALUES, max_size=3), max_size=3))
@example([{"a\nb": "\x7f\x9b é😀", "half": "\udc80"}, {"\x9b": "é😀\x7f", "b": 2**63, "c": float("nan")}])
@example([{"\x9b": "é😀\x7f", "c": float("-inf"), "d": 1e-7, "e": 1.0}])
def test_json_is_what_the_plain_encoder_gives(records):
    """But for the spelling of exponents."""
    text = json_text({"rows": records})
    assert text.replace("\n", "").isprintable() and text.isascii()
    assert json.dumps(json.loads(text), indent=2) == plain({"rows": records})
    assert len(text.split("\n")) == len(plain({"rows": records}).split("\n"))
