"""What headers mean, in the main European languages."""

import re
import unicodedata
from functools import lru_cache

# Written without accents, spaces or capitals, as `key` leaves them.
_WORDS = {
    "date": """date dates datetime timestamp time day month year period week quarter asofdate
        observationdate tradedate tradingdate pricedate navdate exdate exdividenddate exeffdate
        datum zeit tag monat jahr fecha dia mes ano periodo data giorno mese jour mois annee
        periode seance dato dag paiva pvm tarih dzien miesiac rok дата""",
    "symbol": """symbol ticker tickers stock asset assets security instrument code isin wkn ric
        secid permno fund id tic wertpapier aktie kurzel symbole valeur actif simbolo activo
        ativo titolo codigo codice fonds walor тикер""",
    "name": """name company companyname securityname description nom nombre nome naam nazwa
        bezeichnung""",
    "adjusted": """adjclose adjustedclose adjusted adjcloseprice adjustedcloseprice adjprice
        adjustedprice closeadj closeadjusted adjustedclosingprice totalreturnindex adjnav
        bereinigterschlusskurs adjschluss adjschlusskurs schlussbereinigt cierreajustado
        cierreajus clotureajustee coursdeclotureajuste chiusuraaggiustata chiusuraagg
        chiusurarettificata fechamentoajustado fechajustado aangepastslot""",
    "close": """close closeprice closingprice closing closelast pxlast nav navpershare
        netassetvalue schluss schlusskurs cierre preciodecierre cloture coursdecloture
        fermeture chiusura fechamento fecho slot slotkoers zamkniecie kurszamkniecia
        stangning stangningskurs slutkurs sluttkurs lukkekurs paatoskurssi kapanis zaver
        zaroar закрытие""",
    "price": """price prices last lastprice ltp prc zuletzt kurs letzter preis ultimo precio
        dernier cours prix prezzo preco cotacao laatste koers ostatnio cena senaste siste
        sidste viimeisin simdi цена""",
    "value": "value values level indexlevel indexvalue wert valor valore waarde wartosc",
    "return": """return returns ret totalreturn dailyreturn monthlyreturn weeklyreturn rendite
        rendement rendimiento rentabilidad rendimento retorno stopazwrotu avkastning""",
    "dividend": """dividend dividends div exdividend dividendamount cashamount amount divcash
        distribution dividende dividenden ausschuttung dividendo dividendos dividendi dywidenda
        utdelning""",
    "rate": "yield rate interestrate zins zinssatz taux tasa tasso taxa rente",
    "other": """open openprice opening high highprice low lowprice volume vol change chg changepct
        adjopen adjhigh adjlow adjvolume stocksplits splits split splitratio capitalgains vwap wap
        bid ask prevclose previousclose turnover openint marketcap currency
        erster eroffnung eroffn eroffnungskurs hoch tief hochstkurs tiefstkurs volumen stuecke
        stucke umsatz apertura maximo minimo var ouverture ouv plushaut plusbas haut bas variation
        massimo volumi abertura maxima minima opening hoog laag otwarcie najwyzszy najnizszy
        wolumen max min zmiana oppning hogsta lagsta volym откр макс мин объем""",
    "shares": """shares quantity qty units position anzahl stuck quantite cantidad quantita
        aantal ilosc""",
    "current_weight": "weight weights allocation gewicht gewichtung poids peso waga",
    "sector": "sector sektor branche secteur settore setor",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}

#: The columns that can stand for an asset's series, the most wanted first.
SERIES_ROLES = ("adjusted", "close", "price", "return", "dividend", "value", "rate")
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|\b(in )?(usd|eur|gbp|chf|jpy|pln|sek|inr|brl)\b")


def key(text: str) -> str:
    folded = text.casefold().translate(str.maketrans("łıø", "lio"))
    return "".join(c for c in unicodedata.normalize("NFKD", folded) if c.isalnum())


@lru_cache(maxsize=4096)
def role(header: str) -> str | None:
    """What a column with this header holds, if the header is a known word."""
    return _ROLES.get(key(header)) or _ROLES.get(key(_UNIT.sub("", header.casefold())))


def field_and_asset(header: str) -> tuple[str, str] | None:
    """Split 'AAPL Adj Close', 'Close_AAPL' or "('Close', 'AAPL')" into the field and the asset."""
    header = header.strip("()' ")
    splits = []
    for gap in re.finditer(r"', '|\s*[ _.:|]\s*", header[:80]):
        left, right = header[: gap.start()], header[gap.end() :]
        splits += [
            pair for pair in ((left, right), (right, left)) if key(pair[0]) in _ROLES and pair[1]
        ]
    return max(splits, key=lambda pair: len(pair[0]), default=None)


_NOISE = re.compile(
    r"""(?x) historical(data|prices|quotes)? | historic[oa]?s? | history | historische
    | historiques? | daten | dat[oa]s? | dados | dati | storici | donnees | del? | quotes? | equity
    | eq | stocks? | shares? | prices? | kurse? | dividends? | divs? | returns? | daily | weekly
    | monthly | export | download | yahoo | google | finance | raw | csv | copy | 1(d|wk|mo)
    | \d{7,}"""
)


def asset_from_file_name(file_name: str) -> str:
    """'AAPL' from 'AAPL_stock_data (1).csv': the first run of words that say something."""
    stem = re.sub(r"(\s*\(\d+\))?(\.\w{3,4})?$", "", file_name, count=1).strip()
    trimmed = re.sub(r"_[dwm]$|[ _-]\d{2,4}-\d\d-\d{2,4}.*", "", stem)
    start = end = None
    for word in re.finditer(r"[^\s_()-]+", trimmed):
        if not _NOISE.fullmatch(key(word[0])):
            start, end = word.start() if start is None else start, word.end()
        elif start is not None:
            break
    return (stem if start is None else trimmed[start:end]) or "Asset"
