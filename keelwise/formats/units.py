"""What a number is counted in: a scale, a currency and a period, as in `kEUR/yr`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from keelwise.formats.currencies import CURRENCY, any_of, same_currency
from keelwise.formats.superscripts import with_carets

PERCENT = -2
# Each power of ten by its names. 'mil' is missing, as it is a thousand in Spain and a million elsewhere.
_SCALE_WORDS = {
    -3: "‰",
    PERCENT: "% percent pct prozent procent prosent",
    2: "hundred hundreds",
    3: """k thousand thousands thou thsd ths tsd tausend tausenden duizend duizenden dzd tusen tusind tusinde
        tusental tuhat tuhatta mille millier milliers mila migliaia milhares tys tysiącach tis tisících ezer
        tūkst тыс тысяч тысячах тис χιλ ribu 千 천""",
    4: "万 萬 만",
    5: "lakh lakhs lac lacs",
    6: """million millions mio mill mln mn millionen millioner miljoen miljoenen miljon miljoner miljoonaa
        milj millón millones milione milioni milhão milhões milyon millió juta млн миллионах
        εκατ 百万 百萬 백만""",
    7: "crore crores cr 千万 천만",
    8: "億 亿 억",
    9: "billion billions bn mrd mld milliard milliards milliarden milliarder miljard miljarder млрд",
}  # fmt: skip
_EXPONENTS = {word: exponent for exponent, words in _SCALE_WORDS.items() for word in words.split()}
# These are metres, tonnes or other words unless a currency stands beside them.
_WITH_CURRENCY = {"m": 6, "mm": 6, "mi": 6, "t": 3, "th": 3, "miles": 3, "bin": 3, "b": 9, "md": 9, "mds": 9}
# In scripts that a wrong code page would turn into nonsense.
FOREIGN_UNITS = ("千円", "万円", "億円", "千元", "万元", "萬元", "천원", "만원", "тыс", "млн", "χιλ")
_PERIODS = {
    "year": "year yr y a annum an année jahr jaar år año ano anno rok год 年 년",
    "month": "month mo mth mois monat maand måned månad mnd mes mês mese мес 月 월",
    "quarter": "quarter qtr",
    "week": "week wk woche semaine",
    "day": "day d tag jour dag día dia 日",
    "hour": "hour hr h",
    "voyage": "voyage trip transit",
}
_PERIOD_OF = {word: period for period, words in _PERIODS.items() for word in words.split()}
_ADVERBS = {
    **dict.fromkeys(("pa", "p.a", "p. a", "yearly", "annually", "jährlich", "årlig"), "year"),
    **dict.fromkeys(("pcm", "monthly", "monatlich"), "month"),
    "quarterly": "quarter", "weekly": "week", "daily": "day",
}  # fmt: skip
TIMES_A_YEAR = {"year": 1, "quarter": 4, "month": 12}
"""The periods that fit a year in only one way: a ship may not work every day."""

_ZEROS = (
    r"(?:[x\u00d7*] ?)?(?:1(?:[.,' ]?000){1,3}|[',]?000(?:[,' ]000)?)'?s?|(?:[x\u00d7*] ?)?(?:10\^|1e)[369]"
)
_ASIDES = re.compile(
    r"(?i)\b(?:(?:ex|excl|incl?|excluding|including)\.? (?:vat|tax)|one[- ]off|net|approx|estimated?|est"
    r"|(?<=[ (])20[1-4][0-9](?: prices)?|20[1-4][0-9](?= ))\b\.?|(?:/ ?|\bper )(?:ship|vessel)\b|\[[1-9]\]"
)
_LONGEST = 60


@dataclass(frozen=True)
class Unit:
    exponent: int = 0
    """The power of ten by which to multiply: 3 for thousands, and -2 for per cent."""
    currency: str = ""
    period: str = ""
    time: str = ""
    """The words for the unit of a length of time, such as `hours`."""

    def __bool__(self) -> bool:
        return bool(self.exponent or self.currency or self.period or self.time)

    @property
    def is_money(self) -> bool:
        return self.exponent > 0 or bool(self.currency)


@cache
def _pattern() -> re.Pattern[str]:
    scales = any_of([*_EXPONENTS, *_WITH_CURRENCY, "per cent"])
    return re.compile(
        rf"(?:(?:in|en|i|em|w|v|в) )?(?P<before>{CURRENCY})?[ -]?(?:in )?"
        rf"(?:(?P<word>{scales})\.?|(?P<zeros>{_ZEROS}))?[ -]?(?:(?:of|de|di) |d')?(?P<after>{CURRENCY})? ?"
        rf"(?:(?:(?:1 ?)?/ ?|(?:per|pro|par|por|pr\.?|a|al|im|в) )(?P<period>{any_of([*_PERIOD_OF])})\.?"
        rf"|(?P<adverb>{any_of([*_ADVERBS])})\.?)?",
        re.IGNORECASE,
    )


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """The unit that the whole text names. An empty text names the empty unit, which is false."""
    if len(text) > _LONGEST:
        return None
    text = _ASIDES.sub("", plain_signs(text))
    if not (text := " ".join(re.sub(r"[()\[\]_]|[,;](?![0-9])", " ", text).split())):
        return Unit()
    if not (parts := _pattern().fullmatch(text)):
        return None
    before, after, word = parts["before"], parts["after"], (parts["word"] or "").lower().replace(" ", "")
    if before and after and not same_currency(before, after):
        return None
    currency = max(before or "", after or "", key=len)
    if word in _WITH_CURRENCY and not (currency or parts["word"] in ("M", "MM")):
        return None
    exponent = _EXPONENTS.get(word) or _WITH_CURRENCY.get(word, 0)
    if zeros := parts["zeros"]:
        exponent = int(zeros[-1]) if zeros[-1] in "369" else zeros.count("0")
    period = _PERIOD_OF.get((parts["period"] or "").lower()) or _ADVERBS.get((parts["adverb"] or "").lower())
    return None if exponent < 0 and currency else Unit(exponent, currency, period or "")


def plain_signs(text: str) -> str:
    """With one form of each digit, space, minus and apostrophe, carets for powers, and no footnote marks."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", with_carets(text))
    return text.translate({0x2212: "-", 0x2013: "-", 0x2014: "-", 0x2018: "'", 0x2019: "'"})
