"""The kinds of holding, the methods of valuing them, and what is assumed of a kind alone."""

from typing import NamedTuple

METHODS = MODELLED, SUPPLIED, ASSUMED, SET_ASIDE = "modelled", "supplied", "assumed", "set aside"

BOND, BILL, CASH, FLOATER = "bond", "bill", "cash", "floater"
RESETTING, INDEXED, PERPETUAL, POOL = "fixed-to-floating", "indexed", "perpetual", "pool"
# Their legal maturity says little of when they repay, so they run on an average life.
AMORTISING = CMO, CMBS, ABS, CLO, LOAN, FUND = "cmo", "cmbs", "abs", "clo", "loan", "fund"
UNVALUED = EQUITY, DERIVATIVE, DEFAULT, UNKNOWN = "equity", "derivative", "default", "unknown"
KINDS = (BOND, BILL, CASH, FLOATER, RESETTING, INDEXED, PERPETUAL, POOL, *AMORTISING, *UNVALUED)

FLOATING = (FLOATER, CLO, LOAN)
# Payments a year, where that is not 2.
FREQUENCIES = {FLOATER: 4, CLO: 4, LOAN: 4, POOL: 12, CMO: 12, CMBS: 12, ABS: 12}


class Default(NamedTuple):
    """`figure` is a pool's PSA speed at par, the years before maturity at which a fixed coupon
    starts to float, or else an average life."""

    figure: float
    floats: bool = False


DEFAULTS = {
    POOL: Default(150),
    CMO: Default(4),
    CMBS: Default(4),
    ABS: Default(3),
    CLO: Default(5, floats=True),
    LOAN: Default(4, floats=True),
    FUND: Default(6),
    RESETTING: Default(1),
}


def lacks_terms(kind: str, has_speed: bool, has_reset_date: bool) -> bool:
    """Such a holding cannot be modelled: it needs a vendor's figure, or its kind's default."""
    return (
        kind in AMORTISING
        or (kind == POOL and not has_speed)
        or (kind == RESETTING and not has_reset_date)
    )
