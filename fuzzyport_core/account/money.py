"""Sums of money: exact, rounded to cents, and shown with their currency."""

from decimal import ROUND_HALF_UP, Context, Decimal

MOST_MONEY = 1e13
_CENT = Decimal("0.01")
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def exact(number: float) -> Decimal:
    """The number as it is written, so that 3 shares at 0.1 cost 0.3 and not a trace more."""
    return Decimal(f"{number:.15g}")


def cents(amount: float | Decimal) -> Decimal:
    written = amount if isinstance(amount, Decimal) else exact(amount)
    return written.quantize(_CENT, context=_ROUNDING) + 0


def show_money(amount: float | None, currency: str | None) -> str:
    return "unknown" if amount is None else f"{cents(amount):,} {currency or ''}".strip()


def show_roughly(amount: float, currency: str | None) -> str:
    """To three digits, for a sum that is a forecast."""
    return f"{round(float(f'{amount:.3g}')):,} {currency or ''}".strip().replace("-", "−")


def show_price(price: float, grouped: bool = True) -> str:
    """Cents, and any further digits that the price has."""
    decimals = max(-int(exact(round(price, 8)).as_tuple().exponent), 2)
    return f"{price:,.{decimals}f}" if grouped else f"{price:.{decimals}f}"
