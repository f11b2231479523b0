"""What a view says of the results that it shows, above its figures."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from paleonet.cypher.cautions.doubts import checked, doubts, each_once
from paleonet.cypher.cautions.outdated import outdated_warnings
from paleonet.cypher.model import Entry
from paleonet.cypher.store import Store
from paleonet.figures.web.cards import notice


def result_notices(store: Store, entry: Entry, more: Sequence[str] = ()) -> list[Any]:
    """For a view of its probabilities. When every check passed, a quiet line opens on what they found."""
    warnings = each_once([*outdated_warnings(store, [entry], probabilities=True), *more])
    notices: list[Any] = list(map(notice, warnings))
    for own in checked(store, [entry]):
        if not doubts(store, [own]):
            found = html.Ul([html.Li(check["message"]) for check in json.loads(own["checks"])])
            summary = html.Summary("The ancestors passed every check")
            notices.append(html.Details([summary, found], className="checks"))
    return notices
