"""The words that say what sort of account it is. Only these make up its name."""

import re
from dataclasses import dataclass
from unicodedata import normalize

from fuzzyport_core.account.account import AccountKind
from fuzzyport_core.sources.reading import words

_Terms = list[tuple[str, re.Pattern[str]]]


def _terms(spelt_out: dict[str, str], plain: str) -> _Terms:
    """Each term as it is shown, with how files write it."""
    patterns = spelt_out | {word: word for word in plain.split()}
    return [
        (shown, re.compile(rf"(?i)(?<![a-z])(?:{written})(?![a-z])"))
        for shown, written in patterns.items()
    ]


def _alone(acronym: str) -> str:
    """For one that is also an everyday word."""
    return rf"(?-i:^{acronym}(?=[\s\d.…*#-]*$))"


_SHELTERED = _terms(
    {
        "IRA": r"(?:sep|roth|trad)?ira|irra|individual retirement",
        "Roth": r"roth(?:ira)?",
        "401(k)": r"(?<!\d)401 ?[-(]?k\)?",
        "401(a)": r"(?<!\d)401 ?\(a\)",
        "403(b)": r"(?<!\d)403 ?[-(]?b\)?",
        "457(b)": r"(?<!\d)457 ?(?:\(?b\)?|plan)",
        "529 plan": r"(?<!\d)529 (?:plan|college|savings)|^529$",
        "HSA": "hsa|health savings",
        "TSP": "tsp|thrift savings",
        "ISA": "isa|individual savings account",
        "LISA": f"{_alone('LISA')}",
        "SIPP": "sipp|self[- ]invested personal",
        "TFSA": "tfsa|tax[- ]free savings",
        "RRSP": "s?r?rsp|registered retirement savings",
        "RESP": "(?-i:RESP)",
        "LIRA": f"{_alone('LIRA')}|locked[- ]in",
        "PEA": "pea|plan d.[ée]pargne en actions",
        "PER": f"{_alone('PER')}|plan d.[ée]pargne retraite",
        "Assurance vie": "assurance[- ]vie",
        "ISK": r"(?<!in )(?<!currency )(?<!currency: )(?<!\()isk|investeringsspar\w*",
        "KF": rf"{_alone('KF')}|kapitalf[öo]rs[äa]kring",
        "ASK": f"{_alone('ASK')}|aksjesparekonto|aktiesparekonto",
        "OST": f"{_alone('OST')}|osakesäästötili",
        "IKE": "(?-i:IKE)",
        "Pillar 3a": "(?:pillar|säule|pilier) 3a",
        "iDeCo": "i ?de ?co",
        "NISA": "nisa|つみたて",
        "Super": f"superannuation|smsf|{_alone('Super')}",
        "KiwiSaver": "kiwi ?saver",
        "Pension": r"\w*pension(?:sspar\w*|skonto)?(?! fund)|연금\w*",
        "Tax-sheltered": "tax[- ](?:deferred|sheltered|advantaged)",
    },
    "JISA RRIF LRSP RDSP FHSA CELI CELIAPP REER FERR IKZE TBSZ ИИС Coverdell Keogh Riester Rürup",
)
#: These outweigh any word for a shelter.
_TAXABLE = _terms(
    {
        "Joint": "joint|jtwros|jt ten",
        "Taxable": "(?<!non-)(?<!non )taxable",
        "Non-registered": "(?:non[- ]?|un)reg(?:istered)?|non[- ]enregistré",
        "Non-retirement": "non[- ]?(?:retirement|qualified|isa|ira)",
        "GIA": "(?-i:GIA)|general investment|fund (?:&|and) share|dealing account",
        "CTO": "(?-i:CTO)|compte[- ]titres?",
        "特定": "特定",
        "一般": "一般(?=預|口座|$)",
    },
    "UTMA UGMA",
)
#: Either kind may have these in its name, and they are all that a taxable one often has.
_PLAIN = _terms({"Trust": "(?<!investment )(?<!unit )trust"}, "Individual Brokerage Margin")
_OF_A_SHELTER = _terms(
    {"Stocks & Shares": "stocks (?:&|and) shares", "SEP": "sep(?=[- ]?ira)", "PME": "pme"},
    "Rollover Traditional Inherited Simple Solo Spousal Lifetime Junior",
)
_RETIREMENT = _terms({"Retirement": r"(?<!target )retirement(?! (?:\d{4}|fund|income))"}, "")
_FILLER = words.Words(
    """account* acct portfolio* position* holding* for my his her our the hl stocks shares lots
    contributory conversion brokerage rollover traditional inherited summary statement plan as of
    total subtotal lifetime junior cash simple sep bene* individual new xxx*"""
)
_NO_TITLE = words.Words(
    """not except excluding eligib* allowance* limit contribution contributions distribution*
    transfer* conversions may if please learn"""
)
#: The classes of assets, which head a section of one account.
SECTION = words.Words(
    """stock stocks share shares equity equities etf* etp* fund funds mutual bond bonds fixed income
    option options future futures cash crypto* securities trusts other others reit* preferred*
    treasur* warrant* certificat* commodit* domestic foreign international long short term
    aktie* fond* anleihe* renten zertifikat* action actions obligat* accion* azion* aandelen
    acoes aksje* osakkeet akcje акции облигации 株式 投資信託 債券 股票 基金"""
)


@dataclass(frozen=True)
class Wording:
    terms: tuple[str, ...] = ()
    #: None if the words leave it open.
    kind: AccountKind | None = None

    def __bool__(self) -> bool:
        return bool(self.terms)

    @classmethod
    def of(cls, *texts: str, in_a_file_name: bool = False) -> "Wording":
        titles = [_spaced(each) for each in texts if len(each.split()) <= 20]
        text = " | ".join(each for each in titles if not _NO_TITLE(each))
        parts = text.split(" | ")

        def found(terms: _Terms) -> list[tuple[tuple[int, int], str]]:
            return [
                ((number, match.start()), shown)
                for number, part in enumerate(parts)
                for shown, pattern in terms
                if (match := pattern.search(part)) and not _is_a_person(match, in_a_file_name)
            ]

        def worded(terms: list[tuple[tuple[int, int], str]], kind: AccountKind | None) -> "Wording":
            # 'IRA-Roth' is a Roth IRA.
            terms.sort(key=lambda term: (term[1] == "IRA", term[0]))
            return cls(tuple(dict.fromkeys(shown for _, shown in terms)), kind)

        plain = found(_PLAIN)
        if taxable := found(_TAXABLE):
            return worded([*taxable, *plain], "taxable")
        if sheltered := found(_SHELTERED) or ([] if plain else found(_RETIREMENT)):
            return worded([*sheltered, *found(_OF_A_SHELTER)], "sheltered")
        return worded(plain, None)


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", normalize("NFKC", text)).strip()


def _is_a_person(match: re.Match[str], in_a_file_name: bool) -> bool:
    """As in 'Ira Smith' and 'David Roth'."""
    before = re.search(r"([A-Z][A-Za-z]+)\.? $", match.string[: match.start()])
    after = re.match(r" ([A-Z][A-Za-z]+)", match.string[match.end() :])

    def is_a_name(word: re.Match[str] | None) -> bool:
        terms = (*_SHELTERED, *_TAXABLE)
        return bool(word and not (_FILLER(word[1]) or any(p.fullmatch(word[1]) for _, p in terms)))

    if match[0] in ("Ira", "Isa", "Nisa", "Celi"):
        return is_a_name(after)
    if match[0] in ("Roth", "ROTH", "Keogh", "Riester", "Coverdell"):
        shelter = re.match(r"(?i)\W*(ira|40[13]|457|contrib|conver)", match.string[match.end() :])
        return not (shelter or in_a_file_name) and (is_a_name(before) or is_a_name(after))
    return False
