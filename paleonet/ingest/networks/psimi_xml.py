"""PSI-MI XML 2.5 and 3.0, compact or expanded."""

import re
from dataclasses import dataclass, field

from paleonet.ingest.identifiers.accessions import identifier, without_isoform
from paleonet.ingest.identifiers.symbols import looks_like_symbol
from paleonet.ingest.networks.collector import Collector
from paleonet.ingest.networks.evidence import Numbers, Terms
from paleonet.ingest.networks.interactor import Interactor
from paleonet.ingest.networks.mitab_cells import confidence, first_taxon
from paleonet.ingest.networks.vocabulary import is_protein, type_problem
from paleonet.ingest.streams.markup import Element, elements
from paleonet.ingest.streams.text import BadValueError, Text, shown

#: References to these name the protein itself. Others, such as GO terms and domains, only describe it.
_NAMING_DATABASE = re.compile(r"(?i)uniprot|swiss|refseq|entrez|ensembl|dip$|intact$|sgd$|flybase|wormbase")
_FLAGS = {"negative": "negative", "intraMolecular": "one_sided"}
#: The numbers of its publications and of its detection methods.
_Experiment = tuple[Numbers, Numbers]


@dataclass
class _Entry:
    """What an entry's interactions may refer to. Its keys mean nothing in the next entry."""

    interactors: dict[str, Interactor] = field(default_factory=dict)
    experiments: dict[str, _Experiment] = field(default_factory=dict)


def read_psimi_xml(text: Text, collector: Collector) -> None:
    entry = _Entry()
    collector.columns = {"a": "participant 1", "b": "participant 2", "score": "confidence"}
    whole = ("interactor", "experimentDescription", "interaction", "abstractInteraction")
    for element in elements(text, whole=whole, bare=("entrySet", "entry")):
        if element.name == "entrySet" and element.get("level") == "1":
            raise text.source.error("this is PSI-MI XML 1; download the data as PSI-MI XML 2.5 or MITAB")
        if element.name == "entry":
            entry = _Entry()
        elif element.name == "interactor":
            entry.interactors[element.get("id")] = _interactor(element)
        elif element.name == "experimentDescription":
            entry.experiments[element.get("id")] = _experiment(element, collector.terms)
        elif element.name == "abstractInteraction":
            collector.skip("complex")
        elif element.name == "interaction":
            _read_interaction(element, collector, entry=entry)


def _read_interaction(interaction: Element, collector: Collector, *, entry: _Entry) -> None:
    participants = interaction.all("participantList/participant")
    if reason := _problem(interaction, participants):
        collector.skip(reason)
        return
    # DIP and IntAct write a protein that binds itself as one participant.
    sides = [_participant(participant, entry) for participant in participants]
    experiments = [
        _experiment(inline, collector.terms)
        for inline in interaction.all("experimentList/experimentDescription")
    ]
    for reference in interaction.all("experimentList/experimentRef"):
        experiments.append(entry.experiments.get(reference.text.strip(), ((), ())))
    # The same names and values as in MITAB's confidence column.
    values = [
        f"{item.value('unit/names/shortLabel')}:{item.value('value')}"
        for item in interaction.all("confidenceList/confidence")
    ]
    values += [
        f"dip-quality-status:{item.text.strip()}"
        for item in interaction.all("attributeList/attribute")
        if item.get("name").endswith("quality-status")
    ]
    score, _, core = confidence("|".join(values))
    collector.add(
        sides[0],
        sides[-1],
        score=score,
        publications=tuple(number for experiment in experiments for number in experiment[0]),
        methods=tuple(number for experiment in experiments for number in experiment[1]),
        core=core,
        caveat="records marked as modelled on another species" if _is_set(interaction, "modelled") else "",
    )


def _problem(interaction: Element, participants: list[Element]) -> str:
    for flag, reason in _FLAGS.items():
        if _is_set(interaction, flag):
            return reason
    if not participants:
        return "one_sided"
    if len(participants) > 2 or any(participant.all("interactionRef") for participant in participants):
        return "complex"
    if any(participant.all("interactorCandidateList") for participant in participants):
        return "candidate_set"
    return type_problem(" ".join(_term(kind) for kind in interaction.all("interactionType")))


def _is_set(interaction: Element, flag: str) -> bool:
    return interaction.value(flag).lower() in ("true", "1")


def _participant(participant: Element, entry: _Entry) -> Interactor:
    for inline in participant.all("interactor"):
        entry.interactors[inline.get("id")] = interactor = _interactor(inline)
        return interactor
    key = participant.value("interactorRef")
    if key not in entry.interactors:
        raise BadValueError(
            f"a participant refers to the interactor {shown(key)}, which the entry does not define"
        )
    return entry.interactors[key]


def _interactor(element: Element) -> Interactor:
    references = [ref for ref in element.all("xref/*") if ref.get("id")]
    identities = [ref for ref in references if ref.get("refType") in ("identity", "identical object")]
    own = identities or references[:1]
    others = [ref for ref in references if _NAMING_DATABASE.match(ref.get("db"))]
    names = [identifier(ref.get("db"), ref.get("id")) for ref in own + others]
    label = element.value("names/shortLabel")
    if not (names or label):
        raise BadValueError("an interactor has neither a reference nor a name")
    synonyms = [label]
    for alias in element.all("names/alias"):
        is_proper = alias.get("type") in ("gene name", "locus name", "orf name") and names
        (names if is_proper else synonyms).append(alias.text.strip())
    symbols = [alias.text.strip() for alias in element.all("names/alias") if alias.get("type") == "gene name"]
    # BioGRID has the symbol as the label, where others have an entry name or their own id.
    symbols += [label] * (
        looks_like_symbol(label) and any("grid" in ref.get("db").lower() for ref in references)
    )
    first = names[0] if names else label
    return Interactor(
        without_isoform(first),
        identifiers=tuple(name for name in names if len(name.split()) == 1),
        synonyms=tuple(name for name in synonyms if len(name.split()) == 1),
        taxon=first_taxon(element.value("organism", "ncbiTaxId")),
        is_protein=is_protein(
            " ".join(map(_term, element.all("interactorType"))), databases=tuple(ref.get("db") for ref in own)
        ),
        is_isoform=without_isoform(first) != first,
        symbol=next((symbol for symbol in symbols if len(symbol.split()) == 1), ""),
    )


def _experiment(element: Element, terms: Terms) -> _Experiment:
    articles = [f"{ref.get('db')}:{ref.get('id')}" for ref in element.all("bibref/xref/*")]
    code = element.value("interactionDetectionMethod/xref/primaryRef", "id")
    full, short = (element.value(f"interactionDetectionMethod/names/{n}") for n in ("fullName", "shortLabel"))
    return terms.publications("|".join(articles)), terms.methods(f"{code}({full or short})")


def _term(element: Element) -> str:
    return f"{element.value('xref/primaryRef', 'id')} {element.value('names/shortLabel')}"
