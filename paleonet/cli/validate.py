"""`paleonet validate`."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Annotated, Any

import typer

from paleonet.cli.common import Db, Json, opened
from paleonet.cli.output import line, print_json, print_table, warn

#: Ratios of shares: within this of the rule is level with it, and below this many times chance is no signal.
_LEVEL, _SIGNAL = 0.05, 1.5


def validate(
    species: Annotated[
        list[str] | None, typer.Argument(help="The species to hold out. Default: each.")
    ] = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Test the ancestors on species that the inference does not see. Stores nothing."""
    with opened(db) as project:
        report = project.validate(species or ())
    warn(report)
    if json:
        return print_json(report)
    line("Of the ancestor's top pairs of orthogroups, how many interact in the species that was held out")
    line("(rule: pairs ranked by their shared partners in the other species, with no model)")
    tops, rows = report["tops"], report["held_out"]
    table = [
        {"held out": row["species"], "with": row["together"], "ancestor": row["ancestor"]}
        | {
            name: round(share * top)
            for top, ours, rule in zip(tops, row["confirmed"], row["rule"], strict=True)
            for name, share in ((f"top {top}", ours), (f"rule's {top}", rule))
        }
        | {"by chance": f"{row['chance']:.1%}"}
        for row in rows
    ]
    columns = [name for name in table[0] if name != "with" or any(row["together"] for row in rows)]
    print_table(columns, ([row[name] for name in columns] for row in table))
    line()
    return line(reading(rows))


def reading(held_out: Sequence[Mapping[str, Any]]) -> str:
    """The means over all species and tops, in one sentence."""
    ours, rule = (fmean(share for row in held_out for share in row[key]) for key in ("confirmed", "rule"))
    chance = fmean(row["chance"] for row in held_out)
    if ours <= _SIGNAL * chance:
        meaning = "little or no better than chance, so do not rely on these ancestors"
    elif ours < (1 - _LEVEL) * rule:
        meaning = "the ancestors hold real signal, but the simple rule ranks pairs better"
    else:
        verb = "better than" if ours > (1 + _LEVEL) * rule else "as well as"
        meaning = f"the ancestors foretell an unseen species {verb} the simple rule"
    beside = f"the rule: {rule:.0%}, by chance: {chance:.1%}"
    return f"On average {ours:.0%} of the top pairs are confirmed ({beside}): {meaning}."
