"""The unit that a heading or a title states."""

import re
from collections.abc import Iterable

from alm_xl.files import UnusableFile
from alm_xl.readers.options import Unit

ZEROS = {Unit.DOLLARS: 0, Unit.THOUSANDS: 3, Unit.MILLIONS: 6}
LABELS = {Unit.DOLLARS: "$", Unit.THOUSANDS: "$000", Unit.MILLIONS: "$ millions"}
_SPELLINGS = {
    Unit.MILLIONS: r"(?<!\d )\bmillions?\b|\$ ?(mm?|mn)\b|\((usd ?)?(mm|mn)\)|\busd ?m\b|(?<![\d,.])000,000",
    Unit.THOUSANDS: r"(?<!\d )\bthousands?\b|\$ ?k\b|\((usd )?k\)|(?<![\d,.])000(?!\d)('?s)?",
    Unit.DOLLARS: r"\b(in|whole) (us )?dollars\b|\((dollars|usd|us\$|\$)\)",
}
_MEASURES = (
    r"\b(percent|pct|bps?|years?|yrs|months|days|date|text|per 100( (of )?(par|face))?|per|of par|"
    r"p\.a|dollars|us|eur|gbp|cad|chf|jpy|amount|units?|k|m|mm|mn|[dmy]{1,4}([-/.][dmy]{1,4}){2})\b"
)


def unit_in(text: str) -> Unit | None:
    return next((unit for unit, form in _SPELLINGS.items() if re.search(form, text.lower())), None)


def is_unit(text: str) -> bool:
    """Whether a cell says nothing but what its column is measured in."""
    text = text.casefold().strip("()[]. ")
    rest = re.sub(_MEASURES, "", without_unit(text))
    return text != "000" and not re.search(r"\w", rest) and text not in ("", "*", "**")


def without_unit(text: str) -> str:
    text = re.sub("|".join(_SPELLINGS.values()), " ", text.casefold().replace("_", " "))
    return re.sub(r"\b(in|usd|omitted)\b", " ", text)


def stated_unit(texts: Iterable[str], label: str) -> Unit | None:
    units = {unit for text in texts if (unit := unit_in(text))}
    if len(units) > 1:
        raise UnusableFile(
            f"{label} speaks of {' and '.join(sorted(unit.value for unit in units))}; put its "
            "amounts in one unit, and state only that one."
        )
    return next(iter(units), None)
