"""The map from the sources' exhibits to ours, and what the audit was made from."""

import pandas as pd

from fishcore import __version__, provenance
from fishcore.audit import Audit, ledger, origins
from fishcore.figures.audit.claims import study_link
from fishcore.figures.exhibits import Table
from fishcore.figures.markup import Markdown, markdown
from fishcore.wording import capitalised, listed

SHOWN_DIGITS = 12
_KINDS = {"fig": "Figure", "tbl": "Table", "eq": "Equation"}


def counterparts(audit: Audit) -> Table:
    entries = [(study, it) for study, book in audit.ledgers.items() for it in book.counterpart]
    data = pd.DataFrame(
        [(study, it.where, it.what, f"{study}.html#{it.anchor}") for study, it in entries],
        columns=["study", "where", "what", "ours"],
    )
    rows = [
        (f"{capitalised(study)}, {it.where}", it.what, _link(audit, study, it.anchor))
        for study, it in entries
    ]
    return Table(
        name="map",
        caption="Each figure, table and recommendation of the sources, and where ours is.",
        rows=pd.DataFrame(rows, columns=["In the source", "Subject", "Ours"], dtype=object),
        data=data,
        filterable=True,
    )


def sources(audit: Audit) -> Table:
    known = origins.load(audit.root).source
    texts = [(study, known[study]) for study in audit.ledgers if study in known]
    data = pd.DataFrame(
        [(study_link(audit, study), f"{it.title} ({it.by})", it.sha256) for study, it in texts],
        columns=["Study", "Source", "SHA-256"],
        dtype=object,
    )
    return Table(
        name="sources",
        caption="The texts that were audited. A hash covers the words, whatever their spacing.",
        rows=_abridged(data),
        data=data,
    )


def inputs(audit: Audit) -> Table:
    known = origins.load(audit.root).input
    published = sorted((audit.root / "data" / "published").rglob("*.*"))
    files = {
        file: known.get(file.relative_to(audit.root).as_posix(), "Not recorded.")
        for file in published
        if file.is_file() and not file.name.startswith(".")
    }
    for study in audit.ledgers:
        files[ledger.path(audit.root, study)] = "The ledger: our reading of the source."
    data = pd.DataFrame(
        [
            (file.relative_to(audit.root / "data").as_posix(), origin, provenance.digest(file))
            for file, origin in files.items()
        ],
        columns=["File in data/", "Origin", "SHA-256"],
        dtype=object,
    )
    return Table(
        name="inputs",
        caption="The files that the audit reads. The download has their hashes in full.",
        rows=_abridged(data),
        data=data,
    )


def software(audit: Audit) -> Markdown:
    """The commit, the code and the versions, in sentences."""
    commit = provenance.commit(audit.root)
    return markdown(
        "{commit} It was computed by fishcore {version}, whose source has a SHA-256 that starts "
        "{code}, with {libraries}.",
        commit=markdown("This page was built at commit {hash}.", hash=Markdown(f"`{commit}`"))
        if commit
        else "This page was built from a project that has no git commit.",
        version=__version__,
        code=_short(provenance.code_digest()),
        libraries=listed(f"{name} {version}" for name, version in provenance.versions().items()),
    )


def _link(audit: Audit, study: str, anchor: str) -> str:
    return study_link(audit, study, _KINDS.get(anchor.partition("-")[0], "Section"), anchor)


def _abridged(data: pd.DataFrame) -> pd.DataFrame:
    """Names, descriptions and hashes in two columns, which fit a phone."""
    rows = [
        (markdown("**{name}.** {about}", name=name, about=about), _short(digest))
        for name, about, digest in data.to_numpy()
    ]
    return pd.DataFrame(rows, columns=data.columns[1:], dtype=object)


def _short(digest: str) -> Markdown:
    return Markdown(f"`{digest[:SHOWN_DIGITS]}`")
