"""A few broad stock and bond funds, in listings that an account in each currency can buy."""

MARKET = "^GSPC"
_BY_CURRENCY = {
    "USD": ("VTI", "VXUS", "BND"),
    "EUR": ("IUSQ.DE", "EUNA.DE", "EUNH.DE"),
    "GBP": ("VWRL.L", "AGBP.L", "IGLT.L"),
    "CHF": ("VWRL.SW", "CHCORP.SW", "CSBGC7.SW"),
    "CAD": ("XAW.TO", "XIC.TO", "XBB.TO"),
    "AUD": ("VGS.AX", "VAS.AX", "VAF.AX"),
    "JPY": ("2559.T", "1306.T", "2510.T"),
}
#: Funds of the United States are not sold to private investors in these countries.
_EUROPEAN = ("SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "RON", "ISK")


def broad_funds(currency: str | None) -> tuple[str, ...]:
    return _BY_CURRENCY.get(
        currency or "USD", _BY_CURRENCY["EUR" if currency in _EUROPEAN else "USD"]
    )
