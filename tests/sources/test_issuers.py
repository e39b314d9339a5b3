"""Issuers' lists of holdings. The layouts are theirs, and the figures are made up."""

import numpy as np
import pytest

from fuzzyport_core import InputError
from fuzzyport_core.sources.issuers import fund_holdings
from fuzzyport_core.sources.reading.decode import grids
from fuzzyport_core.sources.reading.options import Log, ReadOptions
from tests.support import SHARED_DATA


def read(content, name="download.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return fund_holdings(grids(content, Log(ReadOptions())), name, **options)


GERMAN = """Fondsposition per,"31.Juli2026"
\xa0
Emittententicker,Name,Sektor,Anlageklasse,Marktwert,Gewichtung (%),Nominalwert,Kurs
"ALF","ALFA SE","IT","Aktien","6.000.000,00","60,00","6.000.000,00","210,50"
"BET","BETA AG","Industrie","Aktien","3.800.000,00","38,00","3.800.000,00","1.210,50"
"EUR","EUR CASH","Cash und/oder Derivate","Cash","200.000,00","2,00","200.000,00","100,00"
"GXU6","DAX SEP 26","Cash und/oder Derivate","Futures","0,00","0,00","190.000,00","24.000,00"
"""
#: Each holds 60% in Alfa, 38% in Beta and 2% in cash.
LAYOUTS = {
    "EXS1_holdings.csv": (GERMAN, "EXS1", "ALF", "2026-07-31"),
    "constituents.csv": (
        "ShareClass ISIN;Constituent ISIN;Constituent Name;Constituent Weighting;"
        "Constituent Industry Classification Name\n"
        "IE0000000001;DE0000000001;Alfa;0.6;IT\nIE0000000001;DE0000000002;Beta;0.38;Industrie\n"
        "IE0000000001;_CURRENCYEUR;EURO CURRENCY;0.02;unknown\n",
        *("IE0000000001", "Alfa", "file"),
    ),
    "export.csv": (
        ",Name,ISIN,Country,Type of Security,Industry Classification,Weighting\n"
        "1,Alfa,DE0000000001,Germany,Equities,IT,0.6\n"
        "2,Beta,DE0000000002,Germany,Equities,Industrie,0.38\n3,Euro,,,Cash,unknown,0.02\n",
        *(None, "Alfa", "file"),
    ),
    "Einzelheiten.csv": (
        "Diese Datei wurde heruntergeladen\nBeispiel All-World UCITS ETF\nPer 31. Mai 2026\n"
        "Ticker;Wertpapiere;% der Assets;Sektor;Region;Marktwert;Anteile\n"
        "ALF;Alfa;60,0000\xa0%;IT;US;600.000.000,00 $;1.000\n"
        "BET;Beta;38,0000\xa0%;Industrie;US;380.000.000,00 $;1.000\n"
        ";Barmittel;2,0000\xa0%;;;20.000.000,00 $;\n",
        *("Beispiel All-World UCITS ETF", "ALF", "2026-05-31"),
    ),
    "Bestand.csv": (
        ";Name des Fonds;Beispiel Welt\n;ISIN;LU0000000001\n;Stand;29.05.2026\n"
        ";ISIN;Name;Anlageklasse;Währung;Gewichtung;Sektor\n"
        ";DE0000000001;Alfa;EQUITY;EUR;60,000;IT\n;DE0000000002;Beta;EQUITY;EUR;38,000;Industrie\n"
        ";;Euro;CASH;EUR;2,000;\n;;Summe;;;100,000;\n",
        *("LU0000000001", "Alfa", "2026-05-29"),
    ),
    "Holdings_details.csv": (
        "Holdings details\nTotal Example ETF (VEX)\nEquity,as of 09/30/2026\n"
        ",SEDOL,HOLDINGS,TICKER,% OF FUNDS*,SECTOR\n,1,Alfa,ALF,60.00%,IT\n"
        ",2,Beta,BET,38.00%,Industrie\n,3,Tiny,TNY,<0.01%,IT\n"
        "Short-term reserves,as of 09/30/2026\n,SEDOL,HOLDINGS,% OF FUNDS*\n,4,Reserve,2.00%\n",
        *("VEX", "ALF", "2026-09-30"),
    ),
    "daily.csv": (
        "date,fund,company,ticker,sector,shares,market value ($),weight (%)\n"
        '05/29/2026,EXMP,Alfa,ALF UW,IT,10,"$600.00",60.00%\n'
        '05/29/2026,EXMP,Beta,BET,Industrie,10,"$380.00",38.00%\n'
        '05/29/2026,EXMP,Cash & Other,,,20,"$20.00",2.00%\n',
        *("EXMP", "ALF", "2026-05-29"),
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    content, fund, largest, day = LAYOUTS[name]
    found, holdings = read(content, name)
    assert found == fund and holdings.source.endswith(day)
    assert holdings.mix == pytest.approx({"stocks": 0.98, "bonds": 0, "cash": 0.02, "other": 0})
    assert holdings.sectors == pytest.approx({"IT": 60 / 98, "Industrie": 38 / 98})
    assert list(holdings.companies.values()) == pytest.approx([0.6, 0.38])
    assert holdings.names[largest].upper().startswith("ALFA")
    assert holdings.company_sectors[largest] == "IT"


@pytest.mark.parametrize(
    "table",
    [
        "Name,Sector,Asset Class,Weight (%)\nTREASURY NOTE,Treasury,Fixed Income,70\n"
        "ALFA INC,Industrial,Fixed Income,29\nCASH FUND,Cash,Money Market,1\n",
        "Name,Weight,Coupon,Maturity\nUS TREASURY,70,4,02/15/2035\nALFA INC,29,5,03/01/2031\n"
        "US DOLLAR,1,-,-\n",
        "Name,Weight\nT 4.25 02/15/35,0.7\nALFA INC 5% 2031,0.29\nUSD CASH,0.01\n",
    ],
)
def test_bonds_are_no_companies(table):
    _, holdings = read(f"Fund Name:,Example Bond ETF\n{table}")
    assert holdings.mix == pytest.approx({"stocks": 0, "bonds": 0.99, "cash": 0.01, "other": 0})
    assert not holdings.companies and not holdings.sectors


def test_a_fund_of_funds_is_read_by_what_its_funds_hold():
    top = "Fund Holdings as of,2026-05-29\nShares Outstanding,1000\n"
    header = "Ticker,Name,Sector,Asset Class,Weight (%)\n"
    funds = f"{top}{header}SSS,STOCK ETF,Financials,Equity,60\nBBB,BOND ETF,,Fixed Income,40\n"
    within = f"{top}{header}ALF,ALFA,IT,Equity,60\n,TREASURY NOTE,,Fixed Income,40\n"
    for content, companies in ((funds, {}), (funds + within, {"ALF": 0.6})):
        _, holdings = read(content)
        assert (holdings.mix["stocks"], holdings.companies) == (0.6, companies)
        assert "Financials" not in holdings.sectors


def test_swaps_leave_the_mix_unknown():
    _, holdings = read("Fund Name:,Twice\nName,Weight\nINDEX SWAP,60\nTREASURY BILL,40\n")
    assert not holdings.mix


def test_one_ticker_of_two_companies():
    _, holdings = read("Ticker,Name,% of fund\nMRK,MERCK & CO,70\nMRK,MERCK KGAA,30\n")
    assert holdings.companies == {"MRK": 0.7, "MERCK KGAA": 0.3}


@pytest.mark.parametrize("seed", range(3))
def test_rounded_weights_add_up_and_a_cut_file_does_not(seed):
    values = np.sort(np.random.default_rng(seed).lognormal(12, 2, 3000))[::-1]
    shares = values / values.sum()
    lines = ["Fund Holdings as of,2026-05-29", "Ticker,Market Value,Weight (%)"]
    lines += [f"S{i},{v:.2f},{100 * shares[i]:.2f}" for i, v in enumerate(values)]
    _, holdings = read("\n".join([*lines, ""]))
    assert list(holdings.companies.values()) == pytest.approx(shares, rel=0.002)
    with pytest.raises(InputError, match="cut short"):
        read("\n".join([*lines[:202], ""]))


@pytest.mark.parametrize(
    ("weights", "said"), [((0.5, 0.51), r"1\.0%.*cut short"), ((80, 70), r"150\.0%.*twice")]
)
def test_weights_that_do_not_add_up(weights, said):
    with pytest.raises(InputError, match=said):
        read("Fund Name:,Example\nTicker,Weight (%)\nALF,{}\nBET,{}\n".format(*weights))


ROWS = "ALF,Alfa,10,600,60\nBET,Beta,10,400,40\n"
INVESTORS = [
    *(
        f"{above}Symbol,Name,Quantity,Market Value,{weight}\n{ROWS}"
        for above in ("", "Holdings as of 05/29/2026\n", "My fund portfolio\n", "ETFs\n")
        for weight in ("Weight", "% of account", "% of NAV", "% of assets", "% of net assets")
    ),
    f"Fund Holdings as of,2026-05-29\nAccount,123\nSymbol,Name,Quantity,Value,Weight\n{ROWS}",
    "Symbol,Quantity,Market Value,Weight\n7203,9000,60000000,60\n6758,9000,40000000,40\n",
    "Ticker,Name,Sector,Asset Class,Weight\nALF,Alfa,IT,stock,0.6\nBET,Beta,Energy,stock,0.4\n",
    "Ticker,ETF,Weight\nALF,NO,0.6\nBET,NO,0.4\n",
    "Fund holdings as of,2026-05-29\nName,Units,Weight\nWorld Index,5,60\nGilt Fund,5,40\n",
    "ISIN;Bezeichnung;Stück;Marktwert;Gewichtung\nDE0000000001;Alfa;5;600,00;100,0\n",
]


@pytest.mark.parametrize("name", ["holdings.csv", "IRA_holdings.csv", "Fund holdings.csv"])
def test_an_investors_list_is_none(name):
    assert [content for content in INVESTORS if read(content, name)] == []


def test_quantities_tell_where_there_are_no_values():
    def listing(quantity):
        rows = "".join(f"2026-09-17,S{i},{quantity},4\n" for i in range(25))
        return read(
            f"As-Of-Date,Symbol,Quantity,Percent of Assets\n{rows}", "EXMP_FundHoldings.CSV"
        )

    assert listing(3_000_000)[0] == "EXMP" and listing(300) is None


def test_a_declared_file_needs_no_signs():
    _, holdings = read("Ticker,Weight\nALF,60\nBET,40\n", declared=True)
    assert holdings.companies == {"ALF": 0.6, "BET": 0.4}


@pytest.mark.shared_data
@pytest.mark.parametrize(
    ("file", "fund", "technology", "company", "share"),
    [
        ("IVV_holdings.csv", "IVV", 0.348, "NVDA", 0.078),
        ("IWM_holdings.csv", "IWM", 0.149, "BE", 0.012),
        ("qqq_holdings.csv", "QQQ", 0.544, "NVDA", 0.095),
        ("holdings-daily-us-en-spy.xlsx", "SPY", 0, "AAPL", 0.066),
    ],
)
def test_real_files(file, fund, technology, company, share):
    found, holdings = read((SHARED_DATA / "funds" / file).read_bytes(), file)
    of_the_fund = holdings.sectors.get("Information Technology", 0) * holdings.mix["stocks"]
    assert found == fund
    assert (of_the_fund, holdings.companies[company]) == pytest.approx(
        (technology, share), abs=5e-4
    )
