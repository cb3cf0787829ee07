"""The study's answer in sentences, which follow the inputs as its figures do."""

from alm_xl.readers.units import LABELS, ZEROS
from alm_xl.templates.company.assumptions import KEYS
from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.styles import AMOUNT, DECIMAL_2, GENERAL, MOVE, WHOLE
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template

_ERRORS = '"Some results are errors: see Checks."'


def add(template: Template) -> None:
    page = template.page(
        "Answer", "What Summary's sentences rest on", "They are calculated here.", [52, *[14] * 4]
    )
    _figures(page)
    _where(page)
    page.heading("The sentences")
    sentences = [_cost(), _source(), _remedy(), _surplus()]
    page.define("answer", page.at().area(len(sentences)))
    for number, sentence in enumerate(sentences):
        otherwise = '""' if number else _ERRORS
        page.note(f"=IFERROR({sentence},{otherwise})", "text")


def _figures(page: Page) -> None:
    page.heading("Figures")
    scale = "".join(f'IF(unit="{LABELS[unit]}",{10**zeros},' for unit, zeros in ZEROS.items())
    page.line(
        "Size of the unit; 0 if it is not known",
        f"={scale}0{')' * len(ZEROS)}",
        AMOUNT,
        "unit_size",
    )
    page.line(
        "Surplus x its effective duration", "=surplus_value*surplus_effective", AMOUNT, "exposure"
    )
    page.line("What hurts: 1 is a rise, and -1 a fall", "=IF(exposure<0,-1,1)", WHOLE, "hurts")
    rises, falls = 'COUNTIF(shock_moves,">0")', 'COUNTIF(shock_moves,"<0")'
    least = f"LARGE(shock_moves,IF(hurts>0,{rises},COUNT(shock_moves)+1-{falls}))"
    move = f"=IF(IF(hurts>0,{rises},{falls})=0,0,IF(COUNTIF(shock_moves,hurts/100)>0,hurts/100,{least}))"
    page.line("That move: one point, or else the least tested", move, MOVE, "told_move")
    change = "INDEX(surplus_changes,MATCH(told_move,shock_moves,0))"
    page.line(
        "Change in surplus, by revaluing", f"=IF(told_move=0,0,{change})", AMOUNT, "told_change"
    )
    matching = "=holdings_effective-exposure/bond_value"
    page.line(
        "Duration of the holdings that would leave none", matching, DECIMAL_2, "matching_duration"
    )


def _where(page: Page) -> None:
    page.heading("The fewest neighbouring keys that hold over half of the exposure")
    before = "{gone}-{hurt}"
    passed = f"SUMPRODUCT(--({{gone.all}}-({before})<=SUM({{hurt.all}})/2))"
    width = "IF({last}>ROWS({last.all}),99,{last}-{n}+1-(INDEX({gone.all},{last})-{gone}+{hurt})/SUM({hurt.all})/2)"
    table(
        page,
        [
            Field("From the key", "=INDEX(key_points,{n})", GENERAL),
            Field(
                "Exposure that hurts",
                "=MAX(0,hurts*surplus_value*INDEX(surplus_keys,{n}))",
                AMOUNT,
                key="hurt",
            ),
            Field("So far", "=SUM({hurt.so_far})", AMOUNT, key="gone"),
            Field("Number of the last key needed", f"={passed}+1", WHOLE, "last_keys", "last"),
            Field("Keys, less half their share", f"={width}", DECIMAL_2, "key_spans"),
        ],
        len(KEYS),
    )
    first = "MATCH(MIN(key_spans),key_spans,0)"
    page.line("First of them", f"=INDEX(key_points,{first})", GENERAL, "first_key")
    page.line(
        "Last of them",
        f"=INDEX(key_points,MIN(ROWS(key_points),INDEX(last_keys,{first})))",
        GENERAL,
        "last_key",
    )


def _money(amount: str) -> str:
    """No format code is used, as those differ from one language of Excel to another."""
    size = f"ABS({amount})*unit_size"
    steps = "".join(
        f'IF({size}>={least},ROUND({size}/{divisor},1)&"{suffix}",'
        for least, divisor, suffix in (
            ("999950000", "1E9", "bn"),
            ("999950", "1E6", "m"),
            ("1000", "1000", "k"),
        )
    )
    return f'IF(unit_size=0,ROUND(ABS({amount}),IF(ABS({amount})<100,1,0))&" (in "&unit&")",{steps}ROUND({size},0)))))'


def _cost() -> str:
    way = 'IF(hurts>0,"rise","fall")'
    size = 'IF(ABS(told_move)=0.01,"one",ROUND(100*ABS(told_move),2))'
    share = '", or "&ROUND(100*ABS(told_change)/surplus_value,1)&"% of surplus"'
    told = (
        f'"A "&{size}&"-point "&{way}&" in rates "&IF(told_change>0,"gains ","costs ")&'
        f'{_money("told_change")}&IF(surplus_value>0,{share},"")&"."'
    )
    return f'IF(told_move=0,"A "&{way}&" in rates would cost surplus, but none is among the moves tested.",{told})'


def _source() -> str:
    keys = 'IF(first_key=last_key,first_key&"-year rate",first_key&"- to "&last_key&"-year rates")'
    return f'"Most of the exposure comes from the "&{keys}&"."'


def _remedy() -> str:
    figures = 'ROUND(matching_duration,1)&", in place of "&ROUND(holdings_effective,1)'
    beyond = (
        '"Even bonds with no duration would not remove it, as too much of it lies outside them."'
    )
    return f'IF(matching_duration<0,{beyond},"Bonds with a duration of "&{figures}&", would remove it.")'


def _surplus() -> str:
    short, long = (f"ROUND({end}(range_surplus),1)" for end in ("MIN", "MAX"))
    within = f'IF({short}={long},"",", or "&{short}&" to "&{long}&" with the assumed holdings taken short and long")'
    amount = _money("surplus_value")
    positive = f'"Surplus is "&{amount}&" at market value. Its duration is "&ROUND(surplus_effective,1)&{within}&"."'
    return f'IF(surplus_value>0,{positive},"At market value, liabilities exceed assets by "&{amount}&".")'
