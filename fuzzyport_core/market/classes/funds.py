"""The commonest funds, by ticker. A ticker counts only on its own exchange."""

import re
from dataclasses import replace

from fuzzyport_core.market.classes.clue import TICKER, Clue, of_stock_share
from fuzzyport_core.market.classes.words import glide_path

#: They hold the whole US or world stock market. The first in a list stands for it.
_WHOLE_MARKET = """
    SPY IVV VOO SPLG SPYM VFIAX VFINX FXAIX SWPPX VTI ITOT SCHB SCHX IWB IWV VV VTSAX VTSMX FSKAX
    FZROX SWTSX VT ACWI URTH VTWAX CSPX.EU SXR8.EU VUSA.EU VUAA.EU IWDA.EU SWDA.EU EUNL.EU XDWD.EU
    VWRL.EU VWCE.EU VWRP.EU VFV.CA XEQT.CA VEQT.CA
"""
_OTHER_BROAD = """
    EFA VEA IEFA SCHF VXUS IXUS VEU VTIAX FTIHX FSPSX FZILX VGK RSP VTV VUG IWD IWF VIG VYM SCHD
"""
#: One sector, one size or a few countries.
_NARROW = """
    IWM IJR IJH MDY VB VO VBR EEM VWO IEMG EIMI.EU EWJ EWZ FXI INDA QQQ QQQM DIA VNQ IYR SCHH VGT
    SMH SOXX XLB XLC XLE XLF XLI XLK XLP XLRE XLU XLV XLY GDX ARKK
"""
#: By how far they move with interest rates, where a ten-year Treasury has 1. The first in a list
#: stands for bonds, so Treasuries lead.
_BOND_LENGTHS = (
    (0.9, "IEF"),
    (0.7, "GOVT"),
    (0.6, "VGIT SCHR IEI"),
    (0.75, "AGG BND SCHZ IUSB VBTLX VBMFX FXNAX SWAGX BIV AGGH.EU VAGP.EU VAB.CA ZAG.CA"),
    (1.9, "TLT VGLT"),
    (1.5, "TLH"),
    (1.0, "IGLT.EU"),
)
#: These are too short, too long or too unlike Treasuries to stand for bonds.
_OTHER_BONDS = (
    (0.25, "SHY VGSH SCHO VTIP STIP"),
    (0.35, "BSV VCSH IGSB"),
    (0.75, "BNDX VCIT MBB MUB VTEB TIP SCHP"),
    (1.0, "LQD HYG JNK EMB"),
    (1.6, "BLV VCLT"),
    (2.8, "EDV"),
)
#: Of what the leveraged funds multiply.
_GEARED_BONDS = ((0.9, "TYD"), (1.9, "TMF UBT TBF TBT TMV"))
_CLASSES = {
    "stock_fund": f"{_WHOLE_MARKET} {_OTHER_BROAD}",
    "bond": " ".join(tickers for _, tickers in (*_BOND_LENGTHS, *_OTHER_BONDS)),
    "cash": "BIL SGOV SHV USFR TFLO GBIL VMFXX VUSXX SPAXX FDRXX SWVXX XEON.EU CSH2.EU",
    "commodity": "GLD IAU GLDM SGOL SLV PPLT DBC PDBC GSG DBA USO UNG BCI SGLN.EU IGLN.EU 4GLD.EU",
    "crypto": "IBIT FBTC GBTC BITO ARKB ETHA ETHE",
}
_STOCK_SHARES = {
    0.2: "VASIX V20A.EU VCIP.CA XINC.CA",
    0.3: "AOK VTINX",
    0.4: "AOM VSCGX VWINX VWIAX V40A.EU VCNS.CA XCNS.CA",
    0.6: "AOR VBIAX VBINX VSMGX VGSTX FBALX FPURX ABALX V60A.EU VBAL.CA XBAL.CA ZBAL.CA",
    0.65: "VWELX VWENX DODBX PRWCX",
    0.8: "AOA VASGX V80A.EU VGRO.CA XGRO.CA ZGRO.CA",
}
#: Vanguard's, and Fidelity's of index funds.
_TARGET_YEARS = {
    2020: "VTWNX FPIFX",
    2025: "VTTVX FQIFX",
    2030: "VTHRX FXIFX",
    2035: "VTTHX FIHFX",
    2040: "VFORX FBIFX",
    2045: "VTIVX FIOFX",
    2050: "VFIFX FIPFX",
    2055: "VFFVX FDEWX",
    2060: "VTTSX FDKLX",
    2065: "VLXVX FFIJX",
}
_LEVERAGES = {
    "stock_fund": {
        3: "UPRO SPXL TQQQ SOXL TECL TNA UDOW",
        2: "SSO QLD",
        -1: "SH PSQ RWM SPDN",
        -2: "SDS QID",
        -3: "SPXU SPXS SQQQ SOXS TZA SDOW",
    },
    "bond": {3: "TMF TYD", 2: "UBT", -1: "TBF", -2: "TBT", -3: "TMV"},
}
#: The suffixes of Yahoo, Stooq and Reuters. A European fund is listed in many countries at once.
_EXCHANGES = {
    "US": "US O N P K OQ",
    "EU": "L UK DE F SG MU DU BE HM AS PA BR MI SW VI MC IR",
    "CA": "TO NE",
}
_HOMES = {suffix: home for home, suffixes in _EXCHANGES.items() for suffix in suffixes.split()}


def _listed(tickers: str) -> list[str]:
    return [ticker if "." in ticker else f"{ticker}.US" for ticker in tickers.split()]


_CLUES = {
    ticker: clue
    for clue, tickers in (
        *((Clue(kind, TICKER), tickers) for kind, tickers in _CLASSES.items()),
        (Clue("stock_fund", TICKER, narrow=True), _NARROW),
        *((of_stock_share(share, TICKER), tickers) for share, tickers in _STOCK_SHARES.items()),
        *(
            (Clue(kind, TICKER, leverage=times), tickers)
            for kind, funds in _LEVERAGES.items()
            for times, tickers in funds.items()
        ),
    )
    for ticker in _listed(tickers)
}
_YEARS = {ticker: year for year, tickers in _TARGET_YEARS.items() for ticker in _listed(tickers)}
_BY_BARE_TICKER = {listing.partition(".")[0]: listing for listing in (*_CLUES, *_YEARS)}
#: By listing, in the order of preference.
WHOLE_MARKET = dict.fromkeys(_listed(_WHOLE_MARKET), 1.0)
BOND_LENGTHS = {each: length for length, tickers in _BOND_LENGTHS for each in _listed(tickers)}
LENGTHS = BOND_LENGTHS | {
    each: length for length, tickers in (*_OTHER_BONDS, *_GEARED_BONDS) for each in _listed(tickers)
}


def listing_of(symbol: str) -> str | None:
    """VWCE.EU for VWCE or VWCE.DE, and nothing for TIP.AX, which is a company."""
    ticker, _, suffix = symbol.strip().upper().partition(".")
    listing = _BY_BARE_TICKER.get(ticker)
    return listing if not suffix or listing == f"{ticker}.{_HOMES.get(suffix)}" else None


def clue_of_ticker(symbol: str, this_year: int) -> Clue:
    if re.fullmatch(r"[A-Z0-9]{2,10}-(USD|EUR|GBP|USDT)", symbol):
        return Clue("crypto", TICKER)
    listing = listing_of(symbol) or ""
    if listing in _YEARS:
        return replace(glide_path(_YEARS[listing] - this_year), source=TICKER)
    return _CLUES.get(listing, Clue())
