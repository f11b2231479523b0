"""The model's parameters: their prior, the chain that they give, and the gradient by them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import expit

from paleonet.engine.ancestors.context import SCALE
from paleonet.engine.ancestors.observations import CONTEXTS, Living, parts
from paleonet.engine.ancestors.pair_chain import WEIGHED, Chain
from paleonet.engine.ancestors.pair_trees import KINDS, LENGTHS, PAIR, ROOT, SELF, STILL
from paleonet.engine.ancestors.screens import TRUST, WIDE, Assay, Prior
from paleonet.engine.core.arrays import Floats

#: Log odds of evolution. The first six are those of a gain, by kind of edge. Then each branch of the species
#: tree has a term for its gains, and one for its losses.
NAMES = ("gain", "self_gain", "p_c", "root", "self_root", "young_root", "loss", "p")
_LOSS, _P = NAMES.index("loss"), NAMES.index("p")
_BRANCH_WIDTH = _GAIN_WIDTH = 0.2
#: Trust and closure for a species with no other to learn them from.
_ALONE = 0.4, 1.5
#: No edge is so sure that it hides what lies below it.
_SUREST = 25.0


def _closure(values: Floats) -> float:
    """It may be 0, but where it is not, the species differ by factors. So none can have the opposite sign."""
    return float(np.sinh(np.clip(values[0], -_SUREST, _SUREST)) / 2)


class Model:
    """A vector of parameters has those of evolution, and then those of each of the species' `parts`."""

    def __init__(
        self, species: Sequence[Living], places: Sequence[str], *, usual: float, foretold: float
    ) -> None:
        """`foretold` is the share of the fit that goes by foretelling."""
        self.species, self.places, self._usual = species, places, usual
        self._parts = [assay for _, assay in parts(species)]
        self._trusted = [assay and assay.trusted() for assay in self._parts]
        self._rows = np.cumsum([assay.rows if assay else len(CONTEXTS) for assay in self._parts])[:-1]
        odds = float(np.mean([living.assays[0].odds for living in species]))
        alone = max(assay.self_odds for assay in self._parts if assay)
        centres = (odds - 3, alone - 1, -2, odds, alone, odds, -3, 0)
        own = [Prior(name, centre, WIDE) for name, centre in zip(NAMES, centres, strict=True)]
        # To a species that is foretold, a gain on its own branch looks like a false report.
        own[PAIR] = own[PAIR]._replace(width=WIDE * (_GAIN_WIDTH / WIDE) ** foretold)
        trust, closure = _ALONE if len(species) == 1 else (1.0, 0.0)
        blocks = [
            own + [Prior("branch", 0, _BRANCH_WIDTH)] * 2 * len(places),
            *(
                assay.prior(trust, foretold)
                if assay
                else [Prior("closure", np.arcsinh(2 * closure), 0.1, 1.5)]
                for assay in self._parts
            ),
        ]
        self._cuts = np.cumsum(list(map(len, blocks)))[:-1]
        name, self.centre, width, shared = map(
            np.array, zip(*(p for own in blocks for p in own), strict=True)
        )
        #: Takes independent standard normals to the prior, about its centre.
        self.spread = np.linalg.cholesky(
            np.diag(width**2) + np.outer(shared, shared) * (name == name[:, None])
        )

    def _odds(self, own: Floats) -> Floats:
        """Per branch, kind of edge and length: the log odds of a gain and of a loss."""
        timed = own[len(NAMES) :].reshape(2, -1, 1, 1) + np.log(LENGTHS)
        odds = np.full((len(self.places), KINDS, len(LENGTHS), 2), -_SUREST)
        odds[:, :STILL, :, 0] = own[:STILL, None]
        odds[:, : SELF + 1, :, 0] += timed[0]
        odds[:, :ROOT, :, 1] = own[_LOSS] + timed[1]
        return odds

    def chain(self, parameters: Floats) -> tuple[Chain, Floats]:
        """And per outcome, its log probability if the pair does not interact."""
        own, *others = np.split(parameters, self._cuts)
        columns = []
        for assay, trusted, values in zip(self._parts, self._trusted, others, strict=True):
            if assay:
                off, on = assay.logs(values).T
                columns.append([np.exp(values[TRUST] * trusted) * (on - off), on - off, off])
            else:
                columns.append([_closure(values) * CONTEXTS, 0 * CONTEXTS, 0 * CONTEXTS])
        logs = np.hstack(columns).T
        step = expit(np.clip(self._odds(own), -_SUREST, _SUREST)).reshape(-1, 2)
        ratio = np.exp(np.clip(logs[:, :2], -_SUREST, _SUREST), order="C")
        return Chain(step, expit(own[_P : _P + 1]), ratio), logs[:, 2]

    def gradient(self, parameters: Floats, chain: Chain, slope: Chain, counts: Floats) -> Floats:
        """Of the chain's score, whose gradient is `slope`, plus `counts` times `chain`'s second value."""
        own, *others = np.split(parameters, self._cuts)
        odds = self._odds(own)
        gain, loss = np.moveaxis(slope.step.reshape(odds.shape) * (abs(odds) < _SUREST), -1, 0).sum(axis=3)
        found = [
            gain[:, :STILL].sum(axis=0),
            [loss.sum()],
            slope.p,
            gain[:, : SELF + 1].sum(axis=1),
            loss.sum(axis=1),
        ]
        logs = np.log(chain.ratio)
        columns = np.column_stack([slope.ratio * (abs(logs) < _SUREST - 1e-9), logs[:, WEIGHED], counts])
        for assay, trusted, values, part in zip(
            self._parts, self._trusted, others, np.split(columns, self._rows), strict=True
        ):
            weighed, plain, log, count = part.T
            if not assay:
                found.append(weighed @ CONTEXTS * np.cosh(values) / 2)
                continue
            by_ratio = plain + weighed * np.exp(values[TRUST] * trusted)
            found.append(assay.gradient(values, np.column_stack([count - by_ratio, by_ratio])))
            found[-1][TRUST] = (weighed * trusted) @ log
        return np.concatenate(found)

    def screens(self, parameters: Floats) -> list[tuple[Living, Assay, Floats]]:
        """Each screen with its species and its own parameters."""
        found = zip(parts(self.species), np.split(parameters, self._cuts)[1:], strict=True)
        return [(self.species[number], assay, values) for (number, assay), values in found if assay]

    def kept(self, parameters: Floats, branches: Sequence[str]) -> float:
        """The chance that an interaction outlasts these branches, at their usual length."""
        loss = parameters[_LOSS] + parameters[len(NAMES) + len(self.places) :]
        return float(expit(-loss[[self.places.index(name) for name in branches]]).prod())

    def describe(self, parameters: Floats) -> dict[str, Any]:
        """By name. Those of a screen are keyed by its species, or by `species/screen` if it has several."""
        named = dict(zip(NAMES, parameters.tolist(), strict=False))
        found: dict[str, Any] = {
            n: float(np.exp(named[n]) / self._usual) for n in ("loss", "gain", "self_gain")
        }
        found |= {name: float(expit(named[name])) for name in ("root", "self_root", "p", "p_c")}
        blocks = zip(self._parts, np.split(parameters, self._cuts)[1:], strict=True)
        closure = dict(
            zip((one.tag for one in self.species), (_closure(own) for a, own in blocks if not a), strict=True)
        )
        for living, assay, values in sorted(self.screens(parameters), key=lambda screen: screen[1].name):
            context = {"closure": closure[living.tag], "context_scale": SCALE}
            for name, value in (assay.describe(values) | context).items():
                found.setdefault(name, {})[assay.name] = value
        return found
