"""The one table of units and currencies, and how the words beside a number are looked up in it."""

import functools
import re
from fractions import Fraction

from qpref_asp.model.sizes.notation import Unit

_UNITS = {
    "length": {
        "1e-9": "nm",
        "1e-6": "µm μm um micron",
        "0.001": "mm millimetre millimeter",
        "0.01": "cm centimetre centimeter",
        "1": "m metre meter",
        "1000": "km kms kilometre kilometer",
        "0.0254": 'in inch inches zoll " ″ ”',
        "0.3048": "ft foot feet ' ′ ’",
        "0.9144": "yd yds yard",
        "1609.344": "mi mile",
    },
    "area": {
        "1e-6": "mm² mm2",
        "1e-4": "cm² cm2",
        "1": "m² m2 sqm qm",
        "1e4": "ha hectare",
        "1e6": "km² km2 sqkm",
        "0.09290304": "ft² ft2 sqft",
        "4046.8564224": "ac acre",
    },
    "volume": {"0.001": "ml cc cm³ cm3", "0.01": "cl", "0.1": "dl", "1": "l L litre liter", "1000": "m³ m3"},
    "mass": {
        "1e-6": "µg μg mcg",
        "0.001": "mg",
        "1": "g gram gramme",
        "1000": "kg kgs kilo kilogram",
        "1e6": "t tonne",
        "28.349523125": "oz ounce",
        "453.59237": "lb lbs",
    },
    "time": {
        "1e-9": "ns",
        "1e-6": "µs μs us",
        "0.001": "ms millisecond",
        "1": "s sec second sek sekunde sekunden",
        "60": "min minute minuten",
        "3600": "h hr hrs hour std stunde stunden heure",
        "86400": "d day tag tage jour",
        "604800": "wk wks week woche wochen",
    },
    "months": {"1": "mo mos mth month monat monate", "12": "y yr yrs year jahr jahre"},
    "speed": {"5/18": "km/h kmh kph", "1": "m/s", "0.44704": "mph", "463/900": "kn knot"},
    "bytes": {
        "1": "B byte",
        "1e3": "kB KB Ko kilobyte",
        "1e6": "MB Mo megabyte",
        "1e9": "GB Go gigabyte",
        "1e12": "TB To terabyte",
        "1e15": "PB",
        "1024": "KiB",
        "1048576": "MiB",
        "1073741824": "GiB",
        "1099511627776": "TiB",
    },
    "bits": {"1": "bit", "1e3": "Kb kbit", "1e6": "Mb Mbit", "1e9": "Gb Gbit", "1e12": "Tb Tbit"},
    "bit rate": {
        "8": "B/s",
        "8e3": "kB/s KB/s",
        "8e6": "MB/s MBps",
        "8e9": "GB/s GBps",
        "8e12": "TB/s",
        "1": "bps bit/s",
        "1e3": "kbps kbit/s kb/s Kb/s",
        "1e6": "Mbps Mbit/s Mb/s",
        "1e9": "Gbps Gbit/s Gb/s",
    },
    "frequency": {"1": "Hz", "1e3": "kHz", "1e6": "MHz", "1e9": "GHz", "0.001": "mHz"},
    "power": {
        "0.001": "mW",
        "1": "W w watt",
        "1e3": "kW",
        "1e6": "MW",
        "1e9": "GW",
        "735.49875": "PS",
        "745.69987158227022": "hp bhp",
    },
    "energy": {
        "1": "J",
        "1e3": "kJ",
        "1e6": "MJ",
        "4184": "kcal",
        "3600": "Wh",
        "3.6e6": "kWh",
        "3.6e9": "MWh",
        "0.001": "mJ",
        "3.6": "mWh",
    },
    "charge": {"0.001": "mAh", "1": "Ah"},
    "current": {"0.001": "mA", "1": "A amp"},
    "voltage": {"0.001": "mV", "1": "V volt", "1e3": "kV"},
    "pressure": {
        "1": "Pa",
        "100": "hPa mbar",
        "1e3": "kPa",
        "1e5": "bar",
        "1e6": "MPa",
        "6894.757293168": "psi",
        "0.001": "mPa",
    },
    "share": {"1": "% percent", "0.1": "‰"},
    "": {
        "1e3": "k K thousand тыс",
        "1e4": "万",
        "1e6": "M million mio млн",
        "1e8": "億 亿",
        "1e9": "G bn billion млрд",
        "1e12": "T tn trillion",
    },
}
"""For each measure, the spellings of its units by how many of the base unit they are."""

_CURRENCY_CODES = (
    "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW LKR MXN MYR "
    "NGN NOK NZD PHP PKR PLN RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_CURRENCY_SPELLINGS = {
    "EUR": "€ euro euros Euro Euros eur",
    "USD": "$ US$ usd dollar dollars",
    "GBP": "£ gbp",
    "JPY": "¥ JP¥ 円 yen",
    "CNY": "CN¥ RMB 元",
    "INR": "₹",
    "KRW": "₩ 원",
    "TRY": "₺ TL",
    "RUB": "₽ руб",
    "PLN": "zł",
    "CZK": "Kč",
    "CHF": "Fr",
    "BRL": "R$",
    "CAD": "C$ CA$",
    "AUD": "A$ AU$",
    "KES": "KSh Ksh",
    "IDR": "Rp",
    "MYR": "RM",
    "RON": "lei",
    "kr": "Kr",
    "Rs": "",
}
_CURRENCIES = {code: code for code in [*_CURRENCY_CODES.split(), *_CURRENCY_SPELLINGS]} | {
    spelling: code for code, spellings in _CURRENCY_SPELLINGS.items() for spelling in spellings.split()
}
_MONEY_POWERS = {
    3: "k K thousand Tsd тыс",
    4: "万",
    5: "lakh lakhs Lakh Lakhs lac Lac",
    6: "M m MM mn mln million Million Mio mio млн",
    7: "crore Crore Cr cr",
    8: "億 亿",
    9: "bn Bn BN B b billion Billion Mrd mrd млрд",
    12: "T tn trillion Trillion",
}
"""The words that multiply money, by their power of ten."""

_WORD = re.compile(r"(?:[A-Z]{1,3}(?=[$£¥]))?[$£¥¢฿\u20a0-\u20c0]|[^\W\d_]+")
_FIRST_WORD = re.compile(r"""sq\.? ?(?:ft|m|km)\b|[^\W\d_]+[23]?(?!\d)|[%‰"″”'′’]""")
_SYMBOL = re.compile(r"""[%‰″"°]|°?[^\W\d_]{1,12}[23.]?(?:/\d{0,3} ?[^\W\d_]{1,8}[23]?)?|sq\.? ?(?:ft|m)|/\w+|""")
_SYNONYMS = {"pcm": "/month", "/mo": "/month", "/mth": "/month", "/yr": "/year", "st": "th", "nd": "th", "rd": "th"}


@functools.lru_cache(1024)
def unit_of(before: str, after: str) -> tuple[Unit, int]:
    """Return the unit that these words before and after a number state, and the power of ten that they add to it."""
    money = _money(before, after)
    if money:
        return money
    if before == "%":  # as Turkish has it
        before, after = after, before
    name = f"{before} {after}".strip()
    is_symbol = not before and _SYMBOL.fullmatch(after) is not None
    known, rest = _known_start(after)
    qualifier = _qualifier(before, rest)
    return known._replace(name=name, qualifier=qualifier, is_symbol=is_symbol), 0


def known_unit(word: str) -> Unit | None:
    """Return the unit of the table that is spelled so. Letter case counts only where it tells two units apart."""
    exact, folded = _spellings()
    if word in exact:
        return exact[word]
    if len(word) == 1:
        return None
    lower = word.lower()
    singular = lower.removesuffix("s") if len(lower) > 3 else lower
    return folded.get(lower) or folded.get(singular)


@functools.cache
def _spellings() -> tuple[dict[str, Unit], dict[str, Unit]]:
    """Return the units by their spellings, and by those in lower case. There the table's first wins: "gb" is GB."""
    exact: dict[str, Unit] = {}
    folded: dict[str, Unit] = {}
    for measure, units in _UNITS.items():
        for factor, spellings in units.items():
            for spelling in spellings.split():
                exact[spelling] = Unit(spelling, measure, Fraction(factor))
                folded.setdefault(spelling.lower(), exact[spelling])
    folded |= {"mbps": exact["Mbps"], "gbps": exact["Gbps"]}
    for unclear in ("mw", "to", "go"):
        del folded[unclear]
    return exact, folded


def _known_start(words: str) -> tuple[Unit, str]:
    """Return the known unit that the words begin with, or else no unit, and the rest of them."""
    whole = known_unit(words)
    if whole:
        return whole, ""
    first = _FIRST_WORD.match(words)
    if first and (unit := known_unit(re.sub(r"[. ]", "", first[0]))):
        return unit, words[first.end() :]
    return Unit(), words


def _money(before: str, after: str) -> tuple[Unit, int] | None:
    """Return the unit and the power of ten, if the words have a currency."""
    power, rest = _money_power(after)
    for words in (before, rest):
        for word in _WORD.finditer(words):
            code = _currency(word[0])
            if code is None:
                continue
            name = f"{before} {rest}".strip()
            others = name.replace(word[0], "", 1).strip(". ")
            is_symbol = _SYMBOL.fullmatch(others) is not None and before.strip(".") in ("", word[0])
            return Unit(name, code, qualifier=_qualifier(others), is_money=True, is_symbol=is_symbol), power
    return None


def _currency(word: str) -> str | None:
    """Return the code of a currency. A sign that the table lacks is its own code."""
    if word in _CURRENCIES:
        return _CURRENCIES[word]
    return None if word.isalnum() else word


def _money_power(after: str) -> tuple[int, str]:
    """Return the power of ten that a word such as `k` stands for right after the number, and the rest."""
    if after.startswith(("T€", "TEUR", "TCHF")):  # German for thousands
        return 3, after[1:]
    first = re.match(r"(k(?=EUR|USD|CHF)|[万億亿]|\w+(?![\w&-]))\.?\s*", after)
    for power, words in _MONEY_POWERS.items():
        if first and first[1] in words.split():
            return power, after[first.end() :]
    return 0, after


def _qualifier(*texts: str) -> str:
    """Return words without what doesn't tell them apart: letter case, spaces, points, and the s of a plural."""
    words = " ".join(texts).casefold().replace(".", " ").split()
    parts = []
    for word in words:
        if word == "per":
            parts.append("/")
        else:
            parts.append(re.sub(r"(?<=[sxzh])es$|s$", "", word).removesuffix("e") if len(word) > 3 else word)
    joined = "".join(parts)
    return _SYNONYMS.get(joined, joined)
