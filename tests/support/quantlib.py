"""The same bonds in QuantLib."""

import datetime as dt

import QuantLib as ql

DAY_COUNTS = {
    0: ql.Thirty360(ql.Thirty360.USA),
    1: ql.ActualActual(ql.ActualActual.ISMA),
    2: ql.Actual360(),
    3: ql.Actual365Fixed(),
    4: ql.Thirty360(ql.Thirty360.European),
}


def day(date):
    return ql.Date(date.day, date.month, date.year)


def schedule(settlement, maturity, frequency):
    """Regular periods back from maturity, to before settlement."""
    end, years = day(maturity), maturity.year - settlement.year + 1
    month_end = (maturity + dt.timedelta(1)).day == 1
    start = ql.NullCalendar().advance(end, -12 * years, ql.Months, ql.Unadjusted, month_end)
    return ql.Schedule(
        start,
        end,
        ql.Period(12 // frequency, ql.Months),
        ql.NullCalendar(),
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        month_end,
    )


def measures(settlement, maturity, coupon, rate, frequency, basis):
    """Clean price, accrued interest, Macaulay and modified duration, and convexity."""
    today, dates = day(settlement), schedule(settlement, maturity, frequency)
    bond = ql.FixedRateBond(0, 100, dates, [coupon], DAY_COUNTS[basis])
    rate = ql.InterestRate(rate, DAY_COUNTS[basis], ql.Compounded, frequency)
    return [
        ql.BondFunctions.cleanPrice(bond, rate, today),
        bond.accruedAmount(today),
        ql.BondFunctions.duration(bond, rate, ql.Duration.Macaulay, today),
        ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, today),
        ql.BondFunctions.convexity(bond, rate, today),
    ]


def callable_bond(settlement, maturity, coupon, first_call, call_price=100, frequency=2):
    """Callable on each coupon date from the first call, on 30E/360."""
    dates, calls = schedule(settlement, maturity, frequency), ql.CallabilitySchedule()
    price = ql.BondPrice(call_price, ql.BondPrice.Clean)
    for date in list(dates)[:-1]:
        if date >= day(first_call):
            calls.append(ql.Callability(price, ql.Callability.Call, date))
    return ql.CallableFixedRateBond(
        0, 100, dates, [coupon], DAY_COUNTS[4], ql.Unadjusted, 100, dates[0], calls
    )
