"""The ledgers against the sources' texts: is all that we quote there, and is anything left out?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fishcore import catalogue
from fishcore.audit.document import Document as Document
from fishcore.audit.document import NotTextError
from fishcore.audit.expressions import ExpressionError
from fishcore.audit.formats.layout import Span
from fishcore.audit.ledger import (
    SLOT,
    Claim,
    Exclusion,
    Ledger,
    Parameter,
    PrintedTable,
    Quotation,
    load,
    load_origins,
)
from fishcore.audit.typography import normalised
from fishcore.audit.verdicts import Audit
from fishcore.audit.vocabulary import BrokenError, Vocabulary
from fishcore.errors import InputError
from fishcore.formatting import counted, nearest, some

Entry = Claim | Parameter | PrintedTable | Exclusion


@dataclass
class Check:
    """One source's text against its ledger."""

    study: str
    file: str | None
    """None if no text in the folder is this source."""
    identical: bool = False
    """Whether it is word for word the text that the ledger was written from."""
    numbers: int = 0
    excluded: int = 0
    cells: int = 0
    not_found: list[str] = field(default_factory=list)
    unaccounted: list[str] = field(default_factory=list)
    places: dict[str, list[str]] = field(default_factory=dict)
    """The pages, lines or paragraphs at which each claim stands, by its id."""
    notes: list[str] = field(default_factory=list)
    """What could not be read of the file."""

    @property
    def passed(self) -> bool:
        return self.file is not None and not self.not_found and not self.unaccounted


@dataclass
class Account:
    """Where each entry of a ledger stands in a text, and what is left over."""

    text: Document
    check: Check
    entries: list[tuple[Entry, list[Span]]] = field(default_factory=list)
    left: list[Span] = field(default_factory=list)


def read_folder(folder: Path, refused: list[InputError] | None = None) -> list[Document]:
    """The documents in `folder`, or the one that it names. Any that cannot be read is `refused`."""
    if folder.is_file():
        return [Document.read(folder)]
    if not folder.is_dir():
        raise InputError.at(folder, "", "is not a folder; give the one that holds the source texts")
    documents = []
    for file in sorted(folder.iterdir()):
        try:
            if file.is_file() and not file.name.startswith((".", "~$")):
                documents.append(Document.read(file))
        except NotTextError:
            continue
        except InputError as error:
            if refused is not None:
                refused.append(error)
    return documents


def check(audit: Audit, documents: list[Document]) -> list[Check]:
    """A check for each text that is one of the audit's sources, and for each source with none."""
    return checks(audit, accounts(audit, documents))


def checks(audit: Audit, found: Sequence[Account]) -> list[Check]:
    return [
        check
        for study in audit.ledgers
        for check in [it.check for it in found if it.check.study == study] or [Check(study, None)]
    ]


def accounts(audit: Audit, documents: list[Document]) -> list[Account]:
    """An account of each text that is the source of one of the audit's studies."""
    root, ledgers = audit.root, audit.ledgers
    texts = {study: texts_of(root, study, ledgers[study], documents) for study in ledgers}
    lacking = [it for it in ledgers if not texts[it] and catalogue.own_file(root, it)]
    if len(lacking) == 1 and len(spare := unclaimed(root, documents)) == 1:
        texts[lacking[0]] = spare  # A new study's ledger may quote too little to recognise it.
    return [account(root, study, ledgers[study], it) for study in ledgers for it in texts[study]]


def texts_of(root: Path, study: str, ledger: Ledger, documents: list[Document]) -> list[Document]:
    """Those that are a study's source by their content or, failing that, by their name."""
    known = _digest(root, study)
    by_content = [it for it in documents if it.digest == known or _resembles(it, ledger)]
    return by_content or [it for it in documents if Path(it.name).stem.lower() == study]


def unclaimed(root: Path, documents: list[Document]) -> list[Document]:
    """Those that are the source of none of the project's studies, as far as its ledgers tell."""
    ledgers = {study: load(root, study, may_be_empty=True) for study in catalogue.audited(root)}
    taken = {it.name for key in ledgers for it in texts_of(root, key, ledgers[key], documents)}
    return [document for document in documents if document.name not in taken]


def _digest(root: Path, study: str) -> str | None:
    source = load_origins(root).source.get(study)
    return source.sha256 if source else None


def _resembles(text: Document, ledger: Ledger) -> bool:
    """Whether most claims stand in `text`, so that an altered copy is still recognised."""
    found = sum(any(_places(text, claim).values()) for claim in ledger.claim)
    return found > len(ledger.claim) / 2


def account(root: Path, study: str, ledger: Ledger, text: Document) -> Account:
    outcome = Check(study, text.name, text.digest == _digest(root, study), len(text.numbers))
    outcome.notes += text.layout.notes
    found = Account(text, outcome)
    quotations: dict[str, Claim | Parameter] = {claim.id: claim for claim in ledger.claim}
    quotations |= {f"parameter[{n}]": entry for n, entry in enumerate(ledger.parameter, start=1)}
    for name, quotation in quotations.items():
        places = _places(text, quotation)
        spans = sorted({span for some_spans in places.values() for span in some_spans})
        found.entries.append((quotation, spans))
        outcome.not_found += [f"{name}: {it}" for it in _faults(text, quotation, places, spans)]
        if isinstance(quotation, Claim):
            outcome.places[name] = list(dict.fromkeys(map(text.place, spans)))
    for position, table in enumerate(ledger.table, start=1):
        rows = _rows(table, position, Vocabulary(root, study))
        found.entries.append((table, list(_table_rows(outcome, text, table, rows))))

    accounted = text.numbers_in(span for _, spans in found.entries for span in spans)
    excluded = set[Span]()
    for position, exclusion in enumerate(ledger.exclusion, start=1):
        numbers, faults = _excluded(text, exclusion)
        found.entries.append((exclusion, sorted(numbers - accounted - excluded)))
        excluded |= numbers
        outcome.not_found += [f"exclusion[{position}] ({exclusion.reason}): {f}" for f in faults]
    outcome.excluded = len(excluded - accounted)
    found.left = sorted(set(text.numbers) - accounted - excluded)
    outcome.unaccounted = [f"{text.place(span)}: {text.excerpt(span)}" for span in found.left]
    return found


def _places(text: Document, quotation: Quotation) -> dict[str, list[Span]]:
    return {at: text.find(at, quotation.printed) for at in quotation.at or (SLOT,)}


def _faults(
    text: Document, quotation: Quotation, places: dict[str, list[Span]], spans: list[Span]
) -> Iterator[str]:
    absent = [fragment for fragment, found in places.items() if not found]
    for fragment in absent:
        yield f'"{fragment.replace(SLOT, quotation.printed)}" does not stand in the text'
    expected = quotation.count or len(places)
    if not absent and len(spans) != expected:
        where = some(map(text.place, spans))
        yield f"stands in {counted(len(spans), 'place')} ({where}), not in {expected}"
    if set(places) == {SLOT} and not any(map(str.isalpha, quotation.printed)):
        yield "a bare number needs `at`, to say where it stands"


def _excluded(text: Document, exclusion: Exclusion) -> tuple[set[Span], list[str]]:
    places = {fragment: text.find(fragment) for fragment in exclusion.at}
    if exclusion.between:
        starts, ends = map(text.find, exclusion.between)
        passages = [(a[0], b[1]) for a in starts[:1] for b in ends if b[0] >= a[1]]
        places = {" … ".join(exclusion.between): passages[:1]}
    spans = [span for found in places.values() for span in found]
    numbers = text.numbers_in(text.part(exclusion.part) if exclusion.part else spans)
    faults = [f'"{at}" does not stand in the text' for at, found in places.items() if not found]
    if not faults and exclusion.count not in (None, len(numbers)):
        faults.append(f"covers {counted(len(numbers), 'number')}, not {exclusion.count}")
    return numbers, faults


def _rows(table: PrintedTable, position: int, names: Vocabulary) -> list[list[str]]:
    try:
        with names.blaming(f"table[{position}].rows"):
            rows = [list(row) for row in names.compute(table.rows)]
            if not rows or not all(isinstance(cell, str) for row in rows for cell in row):
                raise ExpressionError("must give rows of cells, each spelt as printed")
    except BrokenError as error:
        raise InputError(f"{table.what}: could not be read ({error})") from None
    return [normalised(" ".join(row)).split() for row in rows]


def _table_rows(
    outcome: Check, text: Document, table: PrintedTable, rows: list[list[str]]
) -> Iterator[Span]:
    """The span of each row that is a whole line of the text, cell for cell."""
    lines, start = {}, 0
    for line in text.text.split("\n"):
        lines[" ".join(line.replace("|", " ").split())] = (start, start + len(line))
        start += len(line) + 1
    for cells in rows:
        row = " ".join(cells)
        if row in lines:
            outcome.cells += len(cells)
            yield lines.pop(row)
        else:
            hint = "".join(f'; it has "{line}"' for line in nearest(row, lines))
            outcome.not_found.append(f'{table.what}: the text has no row "{row}"{hint}')
