"""What the words in a broker's file mean. They rank the columns; the figures have the last say."""

import re
from functools import lru_cache

from fuzzyport_core.sources.reading.vocabulary import key


class Words:
    """A word matches a whole word, or with a trailing * any part of the text."""

    def __init__(self, written: str) -> None:
        words = written.split()
        # Chinese, Japanese and Korean put no spaces between words.
        parts = [word for word in words if word.endswith("*") or ord(word[0]) > 0x2E00]
        self._parts = re.compile("|".join(map(key, parts)) or "(?!)")
        self._whole = {key(word) for word in words}

    def __call__(self, text: str) -> bool:
        joined, words = _split(text)
        return bool(joined in self._whole or self._whole & words or self._parts.search(joined))

    def make_up(self, text: str) -> bool:
        """Whether the text is one of these words and no more."""
        return _split(text)[0] in self._whole


@lru_cache(maxsize=8192)
def _split(text: str) -> tuple[str, frozenset[str]]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return key(spaced), frozenset(filter(None, map(key, re.split(r"[\s\-_/.,:;()\[\]&]+", spaced))))


QUANTITY = Words(
    """quantit* quantid* qty qte qta qtd qtde shares shareholding* units anzahl stuck stk stucknom*
    stuckzahl* bestand menge anteile cantidad titulos participaciones aantal stuks antal antall
    maara kpl ilosc liczba pocet mnozstvi darab mennyiseg adet miktar cantitate количество
    кол-во кількість ποσότητα כמות الكمية 数量 株数 口数 股数 股數 數量 持仓量 股票余额
    股份余额 证券余额 수량"""
)
#: These may be a quantity, if the figures agree.
PERHAPS_QUANTITY = Words(
    "position positions pos holding holdings nominal* volume volym amount number nombre lot lots"
)
NOT_HELD = Words(
    """outstanding float traded deliverable per price* kurs* prix lent loan* pledged discrepant
    prior previous starting greatest max maximum purchased bought sold gained disposed
    blocked frozen unvested 冻结 注文 売却"""
)
PART_HELD = Words("availab* free term disponi* verfugbar* dostepn* 可用 可卖 가능")
PRICE = Words(
    """price* last close closing ltp cmp nav mark quote kurs* kurssi* preis* cours prix cloture
    dernier precio* cotiza* cotacao cierre ultimo preco* prezzo* quotazione chiusura fechamento
    koers* slot cena hinta pris senaste siste arfolyam fiyat* pret цена котировка ціна τιμή
    现价 市价 最新价 当前价 現價 市價 現在値 時価単価 基準価額 株価 현재가"""
)
VALUE = Words(
    """value val valuation worth equity netliq* wert kurswert marktwert depotwert gesamtwert
    positionswert bewertung valeur valoris* montant valor valoracion importe valore
    controvalore waarde* varde* verdi* vaerdi* værdi* arvo markkinaarvo* wartosc wycena hodnota
    ertek* deger* tutar* valoare стоимость оценка вартість αξία 市值 評価額 評価金額 平价
    평가금액"""
)
PERHAPS_VALUE = Words(
    "amount balance total betrag bedrag belopp saldo importo сумма 金额 金額 금액"
)
CURRENT = Words(
    """ending market mkt
    current cur curr last latest close closing ltp cmp nav mark present today
    aktuell* akt markt* schluss* letzter cloture dernier actuel* actual* atual* mercado mercato
    cierre ultimo chiusura fechamento attuale slot* huidig* marknad* marked* markkina* senaste
    siste rynkow* biezac* aktualn* guncel son piyasa текущ* рыночн* 现价 市 最新 当前 現在 時価
    현재"""
)
COST = Words(
    """cost* book purchase* paid avg average acqui* invested buy buying bought open opening
    entry basis trade einstand* einstieg* kauf* einkauf* anschaff* revient pru achat compra
    medio media carico acquisto coste custo aankoop* gak gav inkop* anskaff* kostpris* kjop*
    kob* hankinta* keski* zakup* nabyci* sredni* nakup* maliyet* alis покупки приобрет* средн*
    балансов* 成本 买入 均价 取得 買付 매입 평균 매수"""
)
CHANGE = Words(
    """change chg chng gain* loss profit* pl pnl return* unreali* reali* diff* yield dividend*
    income accrued interest weight* percent pct allocation day days daily high low bid ask
    target limit strike margin loan cap capitalization face par mult multiplier ratio fee fees
    commission* gewinn* verlust* entwicklung* veranderung* performance gewicht* stuckzins* var
    variat* variaz* variac* latente* plusval* rendim* rentab* utile resultat* winst* avkast*
    afkast* belan* tuotto* zysk* zmiana udzial kar zarar прибыль изменение доход* доля 盈亏
    損益 前日比 涨跌 损益 손익 수익"""
)
EARLIER = Words("prior previous prev starting beginning vortag* veille anterior")
LOCAL = Words("local lokal* locale native original instrument trading fremdwahrung* 外貨")
BASE = Words("base account portfolio reporting converted kontowahrung* depotwahrung* 円")
EXCHANGE_RATE = Words(
    "fx fxrate* exchangerate* conversion* devisenkurs* wechselkurs* wisselkoers* cambio valutakurs*"
)
TICKER = Words(
    """symbol* symbool* ticker* simbolo* kurzel kortnamn epic tidm mnemo* sembol тикер 代码
    代碼 代號 コード ティッカー 종목코드 종목번호"""
)
CODE = Words("code codigo codice kod kodu isin wkn cusip sedol valoren* код")
NAME = Words(
    """name description desc security securities instrument* investment* product* produ*
    prodotto stock company fund scheme holding holdings asset bezeichnung* wertpapier* titel
    libelle nom designation nombre descri* nome titolo ativo naam omschrijving namn navn nimi
    nazwa papier walor nazev hisse наименование название инструмент бумага 名称 名稱 銘柄
    ファンド 종목"""
)
PRIVATE = Words(
    """account* acct acc portfolio* client* customer* owner* holder* investor* member
    beneficiar* advis* folio pan user konto* depot* inhaber* kunde* compte titulaire cuenta
    titular conta conto intestatario dossier rekening* rachun* tili* salkku hesap* musteri*
    счет* клиент* владел* 账号 账户 帐号 帳號 股东 口座 氏名 계좌 성명"""
)
SECURITY = Words("security symbol instrument investment fund asset product")
CLASS = Words(
    """type class category sector industry region country typ art gattung kategorie branche
    sektor land tipo categor* secteur settore setor soort тип вид 種別 区分 类型 유형"""
)
TOTAL = Words(
    """total totals subtotal* sum summe gesamt* zwischensumme* depotwert totale totaux totaal
    totalt summa yhteensa suma razem lacznie celkem osszesen toplam итого всего разом 合计 总计
    小计 合計 總計 小計 总资产 합계 총계"""
)
CASH = Words(
    """cash moneymarket* sweep* pendingactivity* bankdeposit* insureddeposit* fdic mmda core
    settlementfund* bargeld* barbestand* guthaben* kontostand* verrechnungskonto* liquid*
    especes efectivo dinheiro caixa saldo contant* geldrekening* kontant* likvid* kassa
    kateinen gotowka srodki hotovost keszpenz nakit bakiye денежн* деньги наличн* 现金 現金
    资金 余额 可用 預り金 예수금 현금"""
)
NOT_CASH = Words(
    """dividend* interest power starting beginning opening prior previous change flow settled
    withdraw* translation collateral percent accrual* deposits paid 可取 可用"""
)
BALANCE = Words("balance kontostand saldo solde остаток")
SURE_CASH = Words("ending closing total base")
AT_THE_END = Words("ending closing")
BUY = Words(
    """buy buys bought purchase purchased bot reinvest* kauf ankauf sparplan achat compra
    acquisto koop aankoop kop kopt kjop kjopt kob osto kupno zakup nakup vetel alis покупка
    купля 买入 買入 買付 매수"""
)
SELL = Words(
    """sell sells sold sale sld redemption verkauf vente venta venda vendita verkoop salj salt
    salg solgt myynti sprzedaz prodej eladas satis продажа 卖出 賣出 売付 売却 매도"""
)
TRADE = Words(
    """tradedate* settlement* settledate* transaction* transakc* transactie* transaktion*
    proceeds action activity order orderid* execution* executed commission* fee fees datesold*
    closedate* closetime* ausfuhrung* buchung* handelstag* gebuhr* provision operation*
    operaci* operazion* operac* courtage affarsdag* сделк* операци* 成交 約定 取引 受渡 거래
    체결"""
)
DERIVATIVE = Words(
    "option options opt optionen opcion* opcao opzion* optie* future futures fut cfd cfds"
)
#: A statement's sections on money that has moved, whose totals are not the account's.
FLOWS = Words(
    """deposit deposits withdrawal* dividend* interest fee fees commission* tax taxes withholding
    income transfer transfers transaction* trades contribution* distribution* realized realised
    performance accrual* einzahlung* auszahlung* zinsen gebuhr* ertrage umsatze steuer* versement*
    frais interets comision* commissioni storting* kosten"""
)
EXCHANGE = Words("exchange listingexchange exch mic market venue borse* handelsplatz beurs bolsa")
LOT = Words("lot lots taxlot")
SHORT = Words("short")
UNADJUSTED = Words("original* unadjusted transaction*")
NUMBERED = Words("number no nr num id numero nummer* 番号")
