"""What headers mean, in the main European languages, Chinese, Japanese and Korean."""

import re
import unicodedata
from functools import lru_cache

# Written without accents, spaces or capitals, as `key` leaves them.
_WORDS = {
    "date": """date dates datetime timestamp time day month year period week quarter asofdate
        observationdate tradedate tradingdate pricedate navdate exdate exdividenddate exeffdate
        datum zeit tag monat jahr fecha dia mes ano periodo data giorno mese jour mois annee
        periode seance dato dag paiva pvm tarih dzien miesiac rok дата asof dtyyyymmdd
        日期 交易日期 净值日期 时间 時間 日付 データ日付 年月日 基準日 날짜 일자 기준일""",
    "symbol": """symbol ticker tickers stock asset assets security instrument code isin wkn ric
        secid permno fund id tic wertpapier aktie kurzel symbole valeur actif simbolo activo
        ativo titolo codigo codice fonds walor тикер
        代码 股票代码 证券代码 基金代码
        代號 股票代號 證券代號 コード 銘柄コード 종목코드""",
    "name": """name company companyname securityname description nom nombre nome naam nazwa
        bezeichnung 名称 股票名称 证券名称 名稱 銘柄 銘柄名 종목명""",
    "adjusted": """adjclose adjustedclose adjusted adjcloseprice adjustedcloseprice adjprice
        adjustedprice closeadj closeadjusted adjustedclosingprice totalreturnindex adjnav
        bereinigterschlusskurs adjschluss adjschlusskurs schlussbereinigt cierreajustado
        cierreajus clotureajustee coursdeclotureajuste chiusuraaggiustata chiusuraagg
        chiusurarettificata fechamentoajustado fechajustado aangepastslot
        复权收盘价 复权价 复权净值 調整後終値 終値調整値 수정종가 수정주가""",
    "close": """close closeprice closingprice closing closelast pxlast nav navpershare
        netassetvalue schluss schlusskurs cierre preciodecierre cloture coursdecloture
        fermeture chiusura fechamento fecho slot slotkoers zamkniecie kurszamkniecia
        stangning stangningskurs slutkurs sluttkurs lukkekurs paatoskurssi kapanis zaver
        zaroar закрытие
        收盘 收盘价 单位净值 收盤 收盤價 收市 終値 基準価額 종가 기준가""",
    "price": """price prices last lastprice ltp prc zuletzt kurs letzter preis ultimo precio
        dernier cours prix prezzo preco cotacao laatste koers ostatnio cena senaste siste
        sidste viimeisin simdi цена
        价格 最新价 價格 価格 株価 현재가""",
    "value": "value values level indexlevel indexvalue wert valor valore waarde wartosc",
    "return": """return returns ret totalreturn dailyreturn monthlyreturn weeklyreturn rendite
        rendement rendimiento rentabilidad rendimento retorno stopazwrotu avkastning
        收益率 日收益率 報酬率 リターン 収益率 수익률""",
    "dividend": """dividend dividends div exdividend dividendamount cashamount amount divcash
        distribution dividende dividenden ausschuttung dividendo dividendos dividendi dywidenda
        utdelning exdividends 分红 股息 股利 配当 配当金 分配金 배당금""",
    "rate": "yield rate interestrate zins zinssatz taux tasa tasso taxa rente",
    "other": """open openprice opening high highprice low lowprice volume vol change chg changepct
        adjopen adjhigh adjlow adjvolume stocksplits splits split splitratio capitalgains vwap wap
        bid ask prevclose previousclose turnover openint marketcap currency
        erster eroffnung eroffn eroffnungskurs hoch tief hochstkurs tiefstkurs volumen stuecke
        stucke umsatz apertura maximo minimo var ouverture ouv plushaut plusbas haut bas variation
        massimo volumi abertura maxima minima opening hoog laag otwarcie najwyzszy najnizszy
        wolumen max min zmiana oppning hogsta lagsta volym откр макс мин объем
        acilis yuksek dusuk hac fark
        开盘 开盘价 最高 最高价 最低 最低价 前收盘
        涨跌额 涨跌幅 换手率 成交量 成交额 成交金额 交易量
        開盤 開盤價 最高價 最低價 成交股數 始値 高値 安値 出来高 前日比
        시가 고가 저가 거래량 전일비""",
    "shares": """shares quantity qty units position anzahl stuck quantite cantidad quantita
        aantal ilosc""",
    "current_weight": "weight weights allocation gewicht gewichtung poids peso waga",
    "sector": "sector sektor branche secteur settore setor",
}

#: The columns that can stand for an asset's series, the most wanted first.
SERIES_ROLES = ("adjusted", "close", "price", "return", "dividend", "value", "rate")
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|\b(in )?(usd|eur|gbp|chf|jpy|pln|sek|inr|brl)\b")


def key(text: str) -> str:
    folded = text.casefold().translate(str.maketrans("łıø", "lio"))
    return "".join(c for c in unicodedata.normalize("NFKD", folded) if c.isalnum())


_ROLES = {key(word): role for role, words in _WORDS.items() for word in words.split()}
LOG_RETURN = re.compile(
    r"(?i)(?<![a-z])(log(arit\w+?)?|ln|continuous(ly.compounded)?|stetige)[ _.-]*"
    r"(ret|rend)(urn|ite|ement)?[ns]?(?![a-z])"
    r"|(?<![a-z])(ret(urn)?s?|rend\w+)[ _.(-]+(log(arit\w+)?|ln)(?![a-z])\)?"
    r"|对数收益率?|対数収益率?|로그 ?수익률"
)


@lru_cache(maxsize=4096)
def role(header: str) -> str | None:
    """What a column with this header holds, if the header is a known word."""
    if LOG_RETURN.fullmatch(header):
        return "return"
    return _ROLES.get(key(header)) or _ROLES.get(key(_UNIT.sub("", header.casefold())))


def field_and_asset(header: str) -> tuple[str, str] | None:
    """Split 'AAPL Adj Close', 'Close_AAPL' or "('Close', 'AAPL')" into the field and the asset."""
    header = header.strip("()' ")
    splits = []
    for gap in re.finditer(r"', '|\s*[ _.:|]\s*", header[:80]):
        left, right = header[: gap.start()], header[gap.end() :]
        splits += [
            pair
            for pair in ((left, right), (right, left))
            if (key(pair[0]) in _ROLES or LOG_RETURN.fullmatch(pair[0])) and pair[1]
        ]
    return max(splits, key=lambda pair: len(pair[0]), default=None)


_NOISE = re.compile(
    r"""(?x) historical(data|prices|quotes)? | historic[oa]?s? | history | historische
    | historiques? | daten | dat[oa]s? | dados | dati | storici | donnees | del? | quotes? | equity
    | eq | stocks? | shares? | prices? | kurse? | dividends? | divs? | returns? | daily | weekly
    | monthly | export | download | yahoo | google | finance | raw | csv | copy | 1(d|wk|mo)
    | gecmis | verileri | historisk[ae]? | historik | historyczne | dane | historiatiedot
    | прошлые | данные | исторические | 時系列 | \d{7,}"""
)


def asset_from_file_name(file_name: str) -> str:
    """'AAPL' from 'AAPL_stock_data (1).csv': the first run of words that say something."""
    ending = r"(_fund(?=.{0,5}\.xls$))?(\s*\(\d+\))?(\.\w{3,4})?$"
    stem = re.sub(ending, "", file_name, count=1).strip()
    trimmed = re.sub(
        r"_[dwm]$|([ _-]\d{2,4}-\d\d-\d{2,4}|历史数据|歷史數據|の?過去データ|과거 데이터).*",
        "",
        stem,
    )
    start = end = None
    for word in re.finditer(r"[^\s_()-]+", trimmed):
        if not _NOISE.fullmatch(key(word[0])):
            start, end = word.start() if start is None else start, word.end()
        elif start is not None:
            break
    return (stem if start is None else trimmed[start:end]) or "Asset"
