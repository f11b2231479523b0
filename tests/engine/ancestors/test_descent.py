import pytest

from paleonet.engine.ancestors.inference import infer_ancestors
from tests.engine.phylogeny.cases import reconciled, restrict


@pytest.fixture(scope="module")
def verdicts():
    """Of A, which has pairs that B and C have too, and many more of its own.

    Only A tested `u`. `x` and `y` are paralogs, older than the species.
    """

    def orthologs(name):
        return f"((a{name},b{name}),c{name})"

    def rings(letter, *steps):
        return " ".join(f"{letter}{i}-{letter}{(i + step) % 40}" for i in range(40) for step in steps)

    text = "".join(f"{orthologs(name)};" for name in [*range(40), "u"])
    own = " ".join(f"a{i}-a{name}" for i in range(0, 40, 2) for name in "ux")
    reconciliation, (a, *others) = reconciled(
        f"{text}({orthologs('x')},{orthologs('y')});",
        A=f"{rings('a', 1, 2, 5, 7, 9, 11, 13, 15, 17)} {own} a0-a20 a0-unplaced",
        B=f"{rings('b', 1, 2)} b10-bx b30-bx b15-bx",
        C=f"{rings('c', 1, 2)} c10-cx c30-cx c15-cx c0-cy",
    )
    others = [restrict(one, [name for name in one.network.proteins if name[1] != "u"]) for one in others]
    descent = infer_ancestors(reconciliation, [a, *others]).descent["A"]
    names = ("-".join(descent.proteins[end] for end in pair) for pair in descent.pairs)
    return dict(zip(names, descent.verdicts(), strict=True))


@pytest.mark.parametrize(
    ("pair", "verdict"),
    [
        pytest.param("a0-a1", "ancient", id="the relatives have it"),
        pytest.param("a0-a20", "young", id="well-tested relatives lack it"),
        pytest.param("a0-au", "uncertain", id="the orthologs are untested"),
        pytest.param("a0-ax", "uncertain", id="a relative has it with a paralog"),
        pytest.param("a4-ax", "young", id="no relative has it with a paralog"),
        pytest.param("a0-unplaced", "undated", id="a protein is in no tree"),
    ],
)
def test_a_pair_is_young_only_with_evidence_that_it_is_absent_elsewhere(verdicts, pair, verdict):
    assert verdicts[pair] == verdict
