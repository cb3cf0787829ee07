"""The study's answer in sentences, which follow the inputs as its figures do."""

from alm_xl.readers.units import LABELS, ZEROS
from alm_xl.templates.company.assumptions import KEYS
from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.styles import AMOUNT, DECIMAL_2, GENERAL, MOVE, WHOLE
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template

_LONGEST_BONDS = 30
ERRORS = '"Some results are errors: see Checks."'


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
        otherwise = '""' if number else ERRORS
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
    size = f"ABS({amount})*MAX(1,unit_size)"
    steps = (("999950000", "1E9", "bn"), ("999950", "1E6", "m"), ("1000", "1000", "k"))
    large = "".join(
        f'IF({size}>={least},ROUND({size}/{by},1)&"{suffix}",' for least, by, suffix in steps
    )
    # Under a heading of thousands, a bare 575 would be read as thousands.
    small = f'IF(unit_size>1,ROUND({size}/1000,3)&"k",ROUND({size},IF({size}<100,2,0)))'
    return f'{large}{small})))&IF(AND(unit_size=0,unit<>"")," (in "&unit&")","")'


def _cost() -> str:
    way = 'IF(hurts>0,"rise","fall")'
    size = 'IF(ABS(told_move)=0.01,"one",ROUND(100*ABS(told_move),2))'
    percent = "ROUND(100*ABS(told_change)/surplus_value,1)"
    share = f'", or "&IF({percent}>100,"more than all",IF({percent}=0,"under 0.1",{percent})&"%")&" of surplus"'
    told = (
        f'"A "&{size}&"-point "&{way}&" in rates "&IF(told_change>0,"gains ","costs ")&'
        f'{_money("told_change")}&IF(surplus_value>0,{share},"")&"."'
    )
    return f'IF(told_move=0,"A "&{way}&" in rates would cost surplus, but none is among the moves tested.",{told})'


def _source() -> str:
    keys = 'IF(first_key=last_key,first_key&"-year rate",first_key&"- to "&last_key&"-year rates")'
    return f'"Most of it comes from the "&{keys}&"."'


def _remedy() -> str:
    figures = (
        """ROUND(matching_duration,1)&", in place of the holdings' "&ROUND(holdings_effective,1)"""
    )
    is_beyond = f"OR(matching_duration<0,matching_duration>{_LONGEST_BONDS})"
    beyond = '"No change in the bonds alone would remove the exposure."'
    return f'IF({is_beyond},{beyond},"Bonds with a duration of "&{figures}&", would remove the exposure.")'


def _surplus() -> str:
    short, long = (f"ROUND({end}(range_surplus),1)" for end in ("MIN", "MAX"))
    within = f'IF({short}={long},"",", or "&{short}&" to "&{long}&" with the assumed holdings taken short and long")'
    amount = _money("surplus_value")
    duration = f'" Its duration is "&ROUND(surplus_effective,1)&{within}&"."'
    positive = (
        f'"Surplus is "&{amount}&" at market value."&IF(ABS(surplus_effective)>100,"",{duration})'
    )
    return f'IF(surplus_value>0,{positive},"At market value, liabilities exceed assets by "&{amount}&".")'
