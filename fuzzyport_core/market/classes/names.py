"""The classes, as files and as people name them."""

CLASS_COLUMN, BREADTH_COLUMN = "asset_class", "breadth"
CLASS_LABELS = {
    "stock_fund": "Stock funds",
    "stock": "Single stocks",
    "mixed_fund": "Mixed funds",
    "bond": "Bonds",
    "cash": "Cash",
    "commodity": "Commodities",
    "crypto": "Crypto",
}
EQUITIES = ("stock_fund", "stock")
#: Each is a bet on one thing.
SINGLES = ("stock", "commodity", "crypto")
BROAD, NARROW = "broad", "narrow"
#: The table's column for Yahoo's kind of instrument.
QUOTE_TYPE = "quote type"
