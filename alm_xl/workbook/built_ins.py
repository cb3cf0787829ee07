"""What Excel's own functions expect of each argument: one value, or a whole range.

Given a range where one value is expected, an ordinary formula takes the cell in its own row
(implicit intersection) and an array formula goes cell by cell. formualizer does neither.
"""

from collections.abc import Container
from enum import Enum, auto
from functools import cache

import formualizer

from alm_xl.workbook.supplied import SUPPLIED


class Wants(Enum):
    ONE_VALUE = auto()
    RANGE = auto()  # a range is taken whole, but arithmetic on one is not
    ARRAY = auto()


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


RETURN_ARRAYS = _names(
    """MMULT MINVERSE MUNIT TRANSPOSE FREQUENCY LINEST LOGEST TREND GROWTH MODE.MULT SEQUENCE
    FILTER SORT SORTBY UNIQUE TAKE DROP VSTACK HSTACK TOCOL TOROW CHOOSECOLS CHOOSEROWS WRAPROWS
    WRAPCOLS EXPAND TEXTSPLIT"""
)
MAY_RETURN_RANGES = _names("INDEX OFFSET INDIRECT XLOOKUP LET")
BRANCH = _names("IF CHOOSE IFERROR IFNA")
TAKE_SPANS_OF_SHEETS = _names(
    """SUM COUNT COUNTA AVERAGE MIN MAX PRODUCT SUMSQ MEDIAN STDEV STDEVP STDEV.S STDEV.P VAR VARP
    VAR.S VAR.P"""
)
CONDITIONAL_TOTALS = _names("SUMIF SUMIFS AVERAGEIF AVERAGEIFS MAXIFS MINIFS")
_TAKE_ARRAYS = RETURN_ARRAYS | _names(
    """SUMPRODUCT SUMXMY2 SUMX2MY2 SUMX2PY2 MDETERM LOOKUP AGGREGATE CORREL PEARSON RSQ SLOPE
    INTERCEPT STEYX FORECAST FORECAST.LINEAR COVAR COVARIANCE.P COVARIANCE.S IRR MIRR MODE
    MODE.SNGL PROB ROWS COLUMNS LET LAMBDA XLOOKUP XMATCH"""
)
_TAKE_RANGES = (_TAKE_ARRAYS | TAKE_SPANS_OF_SHEETS) | _names(
    """AND OR XOR COUNTBLANK AVERAGEA MINA MAXA GEOMEAN HARMEAN DEVSQ AVEDEV SKEW KURT SUBTOTAL
    CONCAT TEXTJOIN ROW COLUMN ISREF N T CELL XIRR"""
)
_EVERY = range(255)
_ONE_VALUE_POSITIONS: dict[str, Container[int]] = {
    **dict.fromkeys(
        _names(
            """ABS SIGN INT TRUNC ROUND ROUNDUP ROUNDDOWN CEILING FLOOR MOD POWER SQRT EXP LN LOG
            LOG10 NOT ISNUMBER ISTEXT ISBLANK ISERROR ISERR ISNA ISLOGICAL ISNONTEXT ERROR.TYPE LEN
            LEFT RIGHT MID TRIM UPPER LOWER PROPER TEXT VALUE CONCATENATE SUBSTITUTE REPLACE REPT
            FIND SEARCH EXACT CHAR CODE DATE YEAR MONTH DAY WEEKDAY DAYS DAYS360 YEARFRAC EDATE
            EOMONTH PV FV PMT IPMT PPMT RATE NPER NORMSDIST NORMSINV NORMDIST NORMINV NORM.S.DIST
            NORM.S.INV NORM.DIST NORM.INV GAMMADIST GAMMA.DIST GAMMALN PRICE YIELD DURATION MDURATION
            COUPDAYBS COUPDAYS COUPDAYSNC COUPNCD COUPPCD COUPNUM"""
        ),
        _EVERY,
    ),
    **dict.fromkeys(BRANCH | _names("NPV XNPV LOOKUP XLOOKUP XMATCH RANK RANK.EQ FORECAST"), (0,)),
    **dict.fromkeys(
        _names(
            """SUMIF COUNTIF AVERAGEIF LARGE SMALL PERCENTILE PERCENTILE.INC PERCENTILE.EXC QUARTILE
            QUARTILE.INC"""
        ),
        (1,),
    ),
    **dict.fromkeys(_names("SUMIFS AVERAGEIFS MAXIFS MINIFS"), range(2, 255, 2)),
    **dict.fromkeys(_names("VLOOKUP HLOOKUP"), (0, 2, 3)),
    **dict.fromkeys(_names("INDEX OFFSET"), range(1, 5)),
    "MATCH": (0, 2),
    "COUNTIFS": range(1, 255, 2),
}


def takes_one_value(function: str, position: int) -> bool:
    return position in _ONE_VALUE_POSITIONS.get(function, ())


def is_described(function: str) -> bool:
    """Whether this module knows what the function does with a range."""
    return function in _TAKE_RANGES or function in _ONE_VALUE_POSITIONS


def wanted_by(function: str, position: int, outer: Wants) -> Wants:
    """What an argument is, in an ordinary formula, given what is wanted of the call itself."""
    if function == "IF" and position == 0:
        return Wants.ONE_VALUE  # even inside SUMPRODUCT
    if function.startswith("ALM_"):
        return Wants.RANGE
    if outer is Wants.ARRAY or (function, position) == ("INDEX", 0):
        return Wants.ARRAY
    if takes_one_value(function, position):
        return Wants.ONE_VALUE
    if function in _TAKE_ARRAYS:
        return Wants.ARRAY
    return outer if not function or function in BRANCH else Wants.RANGE


@cache
def is_available(function: str) -> bool:
    probe = formualizer.Workbook()
    probe.add_sheet("S")
    probe.set_formula("S", 1, 1, f"={function}()")
    try:
        value = probe.evaluate_cell("S", 1, 1)
    except formualizer.ExcelEvaluationError as error:
        return "#NAME?" not in str(error)
    return not (isinstance(value, dict) and value.get("kind") in ("Name", "NImpl", "Error"))


# Functions of Excel 2007 that formualizer lacks. Newer ones are saved with a prefix.
_ONLY_IN_EXCEL = _names(
    """AMORDEGRC AMORLINC AREAS BAHTTEXT CUBEKPIMEMBER CUBEMEMBER CUBEMEMBERPROPERTY CUBERANKEDMEMBER
    CUBESET CUBESETCOUNT CUBEVALUE DBCS DISC ECMA.CEILING FVSCHEDULE GETPIVOTDATA INFO INTRATE JIS
    MDETERM ODDFPRICE ODDFYIELD ODDLPRICE ODDLYIELD PHONETIC PRICEDISC PRICEMAT PROB RECEIVED RTD VDB
    YIELDDISC YIELDMAT"""
)


def is_excels_own(function: str) -> bool:
    return function in _ONLY_IN_EXCEL or function in SUPPLIED or is_available(function)
