"""Families as dated trees: each duplication at its age, or else its step, with its 90% interval."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from paleonet.errors import PaleonetError
from paleonet.figures.printed.sheet import FAINT, INK, Drawing, Key, Sheet, own_style, shortened, text_width
from paleonet.reading.chronicle import Chronicle, Lineage
from paleonet.reading.panels import Choice

_TYPE, _ROW, _WIDTH = 6.5, 9, 330
#: The most proteins in a figure of the largest families, and in one of chosen ones.
_PAGE, _MOST = 75, 1500
_ROUND = (1, 2, 5, 10)
_BAR, _CHOSEN, _SPECIATION = "#56b4e9", "#d55e00", "#009e73"


def draw_trees(chronicle: Chronicle, choice: Choice, warnings: list[str]) -> Drawing:
    """With no hops, only the lines of the chosen proteins."""
    lines = chronicle.lines(choice.proteins, warnings)
    trees = _trees(chronicle, choice, lines, warnings)
    with own_style():
        return _Trees(chronicle, trees, lines if choice.hops else set()).draw()


def _trees(chronicle: Chronicle, choice: Choice, lines: set[str], warnings: list[str]) -> list[list[Lineage]]:
    """Largest first, each with parents before their children."""
    roots = [root for own in chronicle.roots.values() for root in own if root in lines or not lines]
    trees = [[own for own in chronicle.below(root) if choice.hops or own.name in lines] for root in roots]
    if lone := [tree[0].label for tree in trees if len(tree) == 1 and lines]:
        warnings.append(f"no duplication is known in the past of {', '.join(lone[:20])}")
    trees = sorted((tree for tree in trees if len(tree) > 1), key=lambda tree: -len(tree))
    if not trees:
        told = warnings[-1] if lone else f"{chronicle.called} has no duplications"
        raise PaleonetError(f"{told}, so there is no tree to draw: the query families lists those with one")
    leaves = np.cumsum([sum(own.left is None for own in tree) for tree in trees])
    if leaves[0] > _MOST:
        raise PaleonetError(
            f"the family {trees[0][0].label} has {leaves[0]:,} proteins, and a figure holds {_MOST:,}: "
            "choose some with --protein, and add --hops 0"
        )
    if (kept := max(1, int((leaves <= (_MOST if lines else _PAGE)).sum()))) < len(trees):
        warnings.append(
            f"only the largest {kept:,} of {len(trees):,} families are drawn: choose by --protein"
        )
    return trees[:kept]


class _Trees:
    """Time runs to the right, and is measured before today."""

    def __init__(self, chronicle: Chronicle, trees: list[list[Lineage]], marked: set[str]) -> None:
        self._sheet, self._chronicle, self._trees = Sheet(), chronicle, trees
        self._marked = set() if all(own.name in marked for tree in trees for own in tree) else marked
        self._splits = {own.name: self._time(own) for tree in trees for own in _splits(tree)}
        oldest = max((max(times) for times in self._splits.values()), default=0)
        *ancestors, _ = chronicle.ancestors or [""]
        if chronicle.age_unit:
            times = {name: chronicle.ancestor_ages[name] for name in ancestors}
        else:
            times = {name: chronicle.today - chronicle.ancestors[name] for name in ancestors}
        self._span = 1.06 * max([oldest, *times.values()]) or 1
        self._ancestors = times

    def _time(self, own: Lineage) -> tuple[float, ...]:
        """Of its duplication, and then the ends of the interval if it has one."""
        if self._chronicle.age_unit:
            return tuple(each for each in (own.age, own.age_low, own.age_high) if each is not None)
        steps = (own.until, own.step_low, own.step_high)
        return tuple(self._chronicle.today + 1 - each for each in steps if each is not None)

    def _x(self, time: float) -> float:
        return _WIDTH * (1 - time / self._span)

    def draw(self) -> Drawing:
        sheet, right = self._sheet, float(_WIDTH)
        y = top = self._name_ancestors()
        for tree in self._trees:
            shown, whole = (
                sum(own.left is None for own in each) for each in (tree, self._chronicle.below(tree[0].name))
            )
            count = f"{shown:,} of its {whole:,}" if shown < whole else f"{whole:,}"
            title = f"Family {shortened(tree[0].family_label)}: {count} proteins"
            sheet.text(complex(0, y + 8), title, 7.5, bold=True, bbox={"color": "white", "pad": 1})
            y = self._tree(tree, y + 12) + 8
            labels = (shortened(own.label) for own in tree if own.left is None)
            right = max(
                right,
                text_width(title, 7.5, bold=True),
                *(_WIDTH + 4 + text_width(own, _TYPE, bold=True) for own in labels),
            )
        rules = [(complex(x, top), complex(x, y)) for x in map(self._x, self._ancestors.values())]
        sheet.lines(rules, colors=_SPECIATION, linewidths=0.6, linestyles=[(0, (4, 3))], zorder=1)
        end = sheet.legend([self._keys()], top=self._axis(y), width=right)
        return sheet.finish(max(right, end.real), end.imag)

    def _name_ancestors(self) -> float:
        """Names that would meet go on different lines. Returns the bottom."""
        ends: list[float] = []
        for name, time in self._ancestors.items():
            half = text_width(name := shortened(name), _TYPE) / 2
            x = max(self._x(time), half)
            line = next((line for line, end in enumerate(ends) if end < x - half), len(ends))
            ends[line : line + 1] = [x + half + 4]
            self._sheet.text(complex(x, 4 + _ROW * line), name, _TYPE, ha="center", color=_SPECIATION)
        return _ROW * len(ends)

    def _tree(self, tree: list[Lineage], top: float) -> float:
        leaves = [own for own in tree if own.left is None]
        at = {own.name: complex(_WIDTH, top + _ROW * row) for row, own in enumerate(leaves, 1)}
        branches: dict[bool, list[Sequence[complex]]] = {False: [], True: []}
        for own in (own for own in reversed(tree) if own.left):
            children = [child for child in (own.left, own.right) if child in at]
            y = float(np.mean([at[child].imag for child in children]))
            if len(children) == 1:
                at[own.name] = at[children[0]]
                continue
            at[own.name] = here = complex(self._x(self._splits[own.name][0]), y)
            for child in children:
                branches[child in self._marked].append((here, complex(here.real, at[child].imag), at[child]))
            self._duplication(here, [self._x(time) for time in self._splits[own.name][1:]])
        root = at[tree[0].name]
        branches[tree[0].name in self._marked].append((complex(max(root.real - 14, 0), root.imag), root))
        self._sheet.lines(branches[False], colors=INK, linewidths=0.6, zorder=3)
        self._sheet.lines(branches[True], colors=_CHOSEN, linewidths=1.2, zorder=3)
        for own in leaves:
            self._sheet.text(at[own.name] + 4, shortened(own.label), _TYPE, bold=own.name in self._marked)
        return top + _ROW * len(leaves)

    def _duplication(self, at: complex, interval: Sequence[float]) -> None:
        self._sheet.disc(at, 1.6, color=INK, linewidth=0, zorder=4)
        if interval:
            self._sheet.lines([[complex(x, at.imag) for x in interval]], colors=_BAR, linewidths=4, alpha=0.5)

    def _axis(self, y: float) -> float:
        sheet, unit, today = self._sheet, self._chronicle.age_unit, self._chronicle.today
        if unit:
            ticks = {own: f"{own:g}" for own in MaxNLocator(7, steps=_ROUND).tick_values(0, self._span)}
        else:
            steps = MaxNLocator(7, steps=_ROUND, integer=True).tick_values(
                max(today + 1 - self._span, 0), today
            )
            ticks = {today + 1 - step: f"{step:,.0f}" for step in steps if 0 <= step <= today}
        sheet.lines([(complex(0, y), complex(_WIDTH, y))], colors=FAINT, linewidths=0.6)
        for at, text in (
            (complex(self._x(time), y), text) for time, text in ticks.items() if 0 <= time <= self._span
        ):
            sheet.lines([(at, at + 3j)], colors=FAINT, linewidths=0.6)
            sheet.text(at + 9j, text, _TYPE, ha="center")
        title = f"Age ({shortened(unit)})" if unit else f"Step, of {today:,} duplications in their order"
        sheet.text(complex(_WIDTH / 2, y + 20), title, 7, ha="center")
        return y + 24

    def _keys(self) -> list[Key]:
        sheet, keys = self._sheet, [Key(lambda at: self._duplication(at, ()), "duplication")]
        if any(len(times) > 1 for times in self._splits.values()):
            keys.append(Key(lambda at: self._duplication(at, (at.real - 8, at.real + 8)), "90% interval"))
        if self._ancestors:
            style = {"colors": _SPECIATION, "linewidths": 0.6, "linestyles": [(0, (4, 3))]}
            keys.append(Key(lambda at: sheet.lines([(at - 8, at + 8)], **style), "speciation"))
        if self._marked:
            keys.append(
                Key(lambda at: sheet.lines([(at - 8, at + 8)], colors=_CHOSEN, linewidths=1.2), "chosen")
            )
        return keys


def _splits(tree: Sequence[Lineage]) -> list[Lineage]:
    names = {own.name for own in tree}
    return [own for own in tree if own.left in names and own.right in names]
