"""One set of names for sectors, whatever a source calls them."""

import re
from functools import lru_cache
from unicodedata import normalize

TECHNOLOGY = "Information Technology"
#: For the stocks whose sector no source tells.
UNKNOWN = "Other or not known"
#: GICS's names, with those of Yahoo, ICB, TRBC and issuers in other languages.
_ALIASES = {
    TECHNOLOGY: "technology, tech, it, info tech, informationstechnologie, informationstechnik, "
    "technologie, technologies de l'information, technologie de l'information, tecnologia, "
    "tecnologia de la informacion, informatica, informatietechnologie",
    "Financials": "financial, financial services, finance, finanzen, finanzwesen, finanzwerte, "
    "finanzdienstleistungen, finanzdienstleister, services financiers, finanza, finanziari, "
    "financieros, servicios financieros, financiele dienstverlening, financiele waarden",
    "Health Care": "health, gesundheit, gesundheitswesen, gesundheitsversorgung, sante, "
    "soins de sante, salute, sanita, salud, cuidado de la salud, gezondheidszorg",
    "Consumer Discretionary": "consumer cyclical, consumer cyclicals, cyclical consumer goods, "
    "discretionary, zyklische konsumguter, zyklischer konsum, konsumguter zyklisch, "
    "nicht-basiskonsumguter, gebrauchsguter, consommation discretionnaire, consommation cyclique, "
    "biens de consommation cycliques, consumi discrezionali, beni voluttuari, "
    "consumo discrecional, consumo ciclico, luxe-consumentengoederen",
    "Consumer Staples": "consumer defensive, consumer non-cyclical, consumer non-cyclicals, "
    "staples, basiskonsumguter, nichtzyklische konsumguter, nichtzyklischer konsum, "
    "konsumguter nichtzyklisch, defensive konsumguter, verbrauchsguter, consommation de base, "
    "biens de consommation de base, beni di prima necessita, generi di largo consumo, "
    "consumo basico, productos basicos de consumo, basis-consumentengoederen",
    "Communication Services": "communication, communications, telecommunications, telecom, "
    "telecommunication, telecommunication services, kommunikation, kommunikationsdienste, "
    "kommunikationsdienstleistungen, telekommunikation, telekommunikationsdienste, "
    "services de communication, comunicazione, comunicacion, communicatie",
    "Industrials": "industrial, industrie, industriewerte, industrieunternehmen, industrieguter, "
    "industries, industriels, industriali, industria, industriales",
    "Energy": "energie, energia, oil and gas",
    "Materials": "basic materials, materialien, grundstoffe, werkstoffe, rohstoffe, "
    "roh-, hilfs- and betriebsstoffe, hilfs- und betriebsstoffe, materiaux, materiali, "
    "materiales, materialen",
    "Utilities": "utility, versorger, versorgungsbetriebe, versorgungsunternehmen, "
    "services publics, services aux collectivites, servizi di pubblica utilita, "
    "servicios publicos, nutsbedrijven",
    "Real Estate": "reits, reit, property, immobilien, immobilier, immobiliare, inmobiliario, "
    "vastgoed",
}
SECTORS = tuple(_ALIASES)
#: Words for a part of a sector, in the order in which they decide.
_PARTS = {
    "Health Care": r"health|biotech\w*|pharma\w*|medical|medizin\w*|gesundheit\w*|healthcare",
    "Real Estate": r"real estate|reits?|immobili\w+",
    "Financials": r"financ\w+|finanz\w*|bank(?:s|en|ing)|insurance|versicherung\w*",
    TECHNOLOGY: r"tech|technolog\w+|semiconductors?|software|halbleiter|hardware",
    "Consumer Staples": r"staples|consumer defensive|beverages?|tobacco|food",
    "Consumer Discretionary": r"discretionary|consumer cyclicals?|automobiles?|restaurants",
    "Communication Services": r"(?:tele)?communications?|telecom|media|entertainment",
    "Utilities": r"utilit\w+|versorg(?:er|ungs\w+)",
    "Energy": r"energy|energie|oil",
    "Materials": r"materials|chemicals|chemie|mining|miners|betriebsstoffe",
    "Industrials": r"industrials|aerospace|machinery|airlines|capital goods",
}


def plain(text: object) -> str:
    """In small letters with no accents, and with spaces between the words."""
    letters = normalize("NFKD", str(text).casefold())
    return " ".join(re.findall(r"[^\W_]+|&", re.sub("[\u0300-\u036f]", "", letters)))


def _key(label: object) -> str:
    return re.sub(r"&| and | und | ", "", plain(label).replace(" & ", " ")).replace("ue", "u")


_BY_KEY = {
    _key(alias): sector
    for sector, aliases in _ALIASES.items()
    for alias in (sector, *re.split(r"(?<!-), ", aliases))
}
_BY_PART = {sector: re.compile(rf"\b(?:{words})\b") for sector, words in _PARTS.items()}


@lru_cache(4096)
def sector_named(label: str) -> str | None:
    """The sector that this is a name of, as a whole."""
    return _BY_KEY.get(_key(label))


@lru_cache(4096)
def sector_of(label: str) -> str | None:
    """Also for an industry within it, or for the name of a fund that keeps to it."""
    words = plain(label)
    parts = (sector for sector, pattern in _BY_PART.items() if pattern.search(words))
    return sector_named(label) or next(parts, None)
