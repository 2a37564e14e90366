"""Users' text in a picture: never a formula, never too long, and never an empty box."""

from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font

from vrpopt.problem.markup import one_line

SMALL, NORMAL = 7.5, 9.0
_ELLIPSIS = "\N{HORIZONTAL ELLIPSIS}"
# These map ordinary characters to symbols, or every character to a placeholder.
_NO_TEXT_FONTS = ("cm", "Last Resort", "LastResort", "STIXNonUni", "STIXSize")


def short(name: object, most: int = 18) -> str:
    """The name without its middle, if it is long. A character in no font becomes its code."""
    text = one_line(str(name))
    text = text if len(text) <= 2 * most else text[:most] + text[-most:]
    letters = [c if _family_with(c) else f"[{ord(c):04X}]" for c in text]
    if sum(map(len, letters)) <= most or len(letters) <= 2:
        return "".join(letters)
    while sum(map(len, letters)) >= most and len(letters) > 2:
        del letters[len(letters) // 2]
    middle = (len(letters) + 1) // 2
    return "".join([*letters[:middle], _ELLIPSIS, *letters[middle:]])


def literal(*texts: str) -> dict[str, Any]:
    """The properties with which matplotlib draws these texts as they are."""
    needed = {_family_with(letter) for text in texts for letter in text}
    families = [*rcParams["font.family"], *sorted(family for family in needed if family)]
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def width(text: str, size: float = SMALL) -> float:
    """About how many points the text takes, without the cost of setting it."""
    return size * sum(1.0 if ord(letter) > 0x2E7F else 0.62 for letter in text)


@cache
def _family_with(letter: str) -> str | None:
    return next((family for family in _families() if ord(letter) in _letters_of(family)), None)


@cache
def _families() -> list[str]:
    """Matplotlib's own font, then each installed family that has a regular face."""
    regular = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal", "regular")
    }
    return ["DejaVu Sans", *sorted(name for name in regular if not name.startswith(_NO_TEXT_FONTS))]


@cache
def _letters_of(family: str) -> frozenset[int]:
    try:
        font = FT2Font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    except (OSError, RuntimeError):  # a damaged font, or one that was removed
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
