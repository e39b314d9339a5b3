"""The commonest funds, by ticker."""

import re

#: They hold the whole US or world stock market, and so can stand for it.
_WHOLE_MARKET = """
    SPY IVV VOO SPLG SPYM VTI ITOT SCHB SCHX IWB IWV VV VT ACWI URTH VFIAX VTSAX VTWAX FXAIX FSKAX
    FZROX SWPPX SWTSX VWRL VWCE VWRP IWDA SWDA EUNL XDWD CSPX SXR8 VUSA VUAA VFV XEQT VEQT
"""
_OTHER_BROAD = "EFA VEA IEFA SCHF VXUS IXUS VEU VTIAX FTIHX VGK RSP VTV VUG IWD IWF VIG VYM SCHD"
#: One sector, one size or a few countries.
_NARROW = """
    IWM IJR IJH MDY VB VO VBR EEM VWO IEMG EIMI EWJ EWZ FXI INDA QQQ QQQM DIA VNQ IYR SCHH VGT SMH
    SOXX XLB XLC XLE XLF XLI XLK XLP XLRE XLU XLV XLY GDX ARKK
"""
_FUNDS = {
    "stock_fund": f"{_WHOLE_MARKET} {_OTHER_BROAD} {_NARROW}",
    "bond": """
        AGG BND BNDX SCHZ IUSB BSV BIV BLV SHY IEI IEF TLH TLT GOVT VGSH VGIT VGLT EDV SCHO SCHR
        LQD VCSH VCIT VCLT IGSB HYG JNK EMB MBB MUB VTEB TIP SCHP VTIP STIP VBTLX FXNAX SWAGX AGGH
        VAGP IGLT VAB ZAG
    """,
    "cash": "BIL SGOV SHV USFR TFLO GBIL VMFXX VUSXX SPAXX FDRXX SWVXX XEON CSH2",
    "commodity": "GLD IAU GLDM SGOL SLV PPLT DBC PDBC GSG DBA USO UNG BCI SGLN IGLN 4GLD",
    "crypto": "IBIT FBTC GBTC BITO ARKB ETHA ETHE",
    "mixed_fund": "AOA AOR AOM AOK VBIAX VWELX VWINX VSMGX VASGX FBALX VBAL VGRO XBAL XGRO",
}
FUND_CLASSES = {ticker: kind for kind, tickers in _FUNDS.items() for ticker in tickers.split()}
WHOLE_MARKET, NARROW_FUNDS = frozenset(_WHOLE_MARKET.split()), frozenset(_NARROW.split())


def bare(symbol: str) -> str:
    """Without its exchange, as in VWCE.DE or SPY.US."""
    return re.sub(r"\.[A-Z]{1,2}$", "", symbol.strip().upper())
