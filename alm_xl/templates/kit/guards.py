"""A check on each input. Spreadsheet functions skip text and stop at a range's edge in silence."""

from alm_xl.templates.kit.checks import TieOut
from alm_xl.templates.kit.inputs import Input


def input_guard(entry: Input) -> TieOut | None:
    """Counts what is wrong with an input."""
    name, rule = entry.name, entry.unit.validation
    item = f"{entry.label} ({name})"
    if rule.get("validate") == "list" and entry.shape == "value":
        words = [
            f'{name}="{word}"' if isinstance(word, str) else f"{name}={word}"
            for word in rule["source"]
        ]
        allowed = ",".join(words + [f"ISNUMBER({name})"] * ("error_type" in rule))
        allowed += f',{name}=""' * entry.optional
        return TieOut(item, f"IF(OR({allowed}),0,1)", "0", "Choose from the cell's list.")
    if not entry.unit.numeric:
        return None
    outside = f'COUNTIF({name},"<{rule["minimum"]:g}")+COUNTIF({name},">{rule["maximum"]:g}")'
    remedy = rule["error_message"]
    if entry.shape == "value":
        expected = f"COUNTA({name})" if entry.optional else "1"
        whole = f"+IF(MOD(N({name}),1)=0,0,1)" * (rule["validate"] == "integer")
        return TieOut(item, f"{expected}-COUNT({name})+{outside}{whole}", "0", remedy)
    area = entry.area
    with_margin = area.first.area(area.height + (area.height > 1), area.width + (area.width > 1))
    unbroken = f"INDEX({name},1):INDEX({name},MAX(1,COUNTA({name})))"
    strays = f"COUNTA({with_margin.absolute})-COUNT({name if entry.shape == 'grid' else unbroken})"
    return TieOut(
        item,
        f"{strays}+{outside}",
        "0",
        f"{remedy} Use no text or gaps, and only the shaded cells.",
    )
