import datetime as dt

import pytest

from alm_xl.engine.kinds import KINDS, METHODS
from alm_xl.files import UnusableFile
from alm_xl.readers.options import Options, Unit
from alm_xl.readers.sample import sample_company
from alm_xl.readers.study import Inputs, read_company

END = dt.date(2023, 12, 31)
GRID = "Auto ($000)\nYear,12,24,36\n2021,100,150,165\n2022,200,300\n2023,300\n"
BONDS = "Name,Maturity,Coupon,Par,Price,Book Value\nA,2030-06-15,4.5,400000,99.5,390000\n"


def test_the_sample():
    company = sample_company()
    assert (company.unit, company.curve_date) == ("$000", dt.date(2023, 9, 29))
    assert [line.booked for line in company.lines] == [71020, 41236, 33884, 4756, 34475]
    assert {holding.method for holding in company.holdings} == set(METHODS)
    assert {holding.kind for holding in company.holdings} > set(KINDS[:12])
    for credit in ("Casualty Actuarial Society", "Meyers", "US Treasury", "illustrative"):
        assert credit in company.source


def test_dollars_against_thousands(saved):
    inputs = Inputs(saved(GRID), saved(BONDS, "bonds.csv"), as_of=END)
    with pytest.raises(UnusableFile, match="--holdings-unit"):
        read_company(inputs, Options())
    company = read_company(inputs, Options(holdings_unit=Unit.DOLLARS))
    assert (company.unit, company.holdings[0].face, company.holdings[0].book) == ("$000", 400, 390)
    assert company.equities == 0
    assert company.findings[0].startswith("SAMPLE DATA: no --curve")
    assert "Curve: SAMPLE DATA" in company.source


def test_holdings_need_a_date(saved):
    with pytest.raises(UnusableFile, match="--as-of"):
        read_company(Inputs(holdings=saved(BONDS)), Options())


def test_the_sample_holdings_serve_any_date():
    company = read_company(Inputs(as_of=dt.date(2040, 12, 31)), Options())
    assert min(h.maturity for h in company.holdings if h.maturity) > company.as_of


def test_balances(saved):
    path = saved("Line,Reserve ($),UPR,Loss Ratio\nAUTO,230000,90,65\nTotal,230000,90,", "b.csv")
    (line,) = read_company(Inputs(saved(GRID), balances=path, as_of=END), Options()).lines
    assert (line.booked, line.unearned, line.loss_ratio) == (230, 90, 0.65)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Line,Reserve\nAuto,230000", "state this column's unit"),
        ("Line,Reserve\nMotor,230", "lines: Auto"),
        ("Line,UPR\nAuto,90", "Loss Ratio"),
    ],
)
def test_bad_balances(text, message, saved):
    with pytest.raises(UnusableFile, match=message):
        read_company(Inputs(saved(GRID), balances=saved(text, "b.csv"), as_of=END), Options())
