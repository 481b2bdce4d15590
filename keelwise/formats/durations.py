"""Units of time, as in `48 hours`, and turning one into another."""

import re
from fractions import Fraction

_WORDS = {
    "seconds": "s sec secs second seconds sek sekunden secondes 秒",
    "minutes": "min mins minute minutes minuten minutter minuter minutos minuti мин 分 分钟 분",
    "hours": """h hr hrs hour hours std stunde stunden heure heures uur uren timer timmar tuntia hora horas
        ora ore godz ч час часа часов 時間 小时 小時 시간""",
    "days": """d day days tag tage jour jours dag dagen dager dage dagar døgn päivää día días dia dias
        giorno giorni gg dni дн день дня дней 日 日間 天 일""",
    "weeks": """w wk wks week weeks woche wochen semaine semaines weken uke uker uge uger vecka veckor
        viikkoa semana semanas settimana settimane нед 週 週間 周 주""",
    "months": """mo mos mon mth mths month months monat monate mois maand maanden mnd måned måneder månad
        månader kk mes meses mês mese mesi мес месяцев ヶ月 か月 カ月 ヵ月 个月 個月 개월""",
    "years": """y yr yrs year years jahr jahre an ans année années jaar jaren år vuotta año años ano anos anno
        anni lat год года лет 年 年間 년""",
}
_UNIT_OF = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_YEAR = 365 * 86_400
_SECONDS = {
    "seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400, "weeks": 7 * 86_400, "months": _YEAR // 12,
    "years": _YEAR,
}  # fmt: skip
_AFTER_A_FIGURE = re.compile(r"(?<=[0-9]) ?([^\W\d]+(?:\(s\))?\.?)(?![\w.])")


def time_unit(words: str) -> str:
    """The unit that the whole text names, such as "hours" for `(hrs)` or `in hours`; or else nothing."""
    return _UNIT_OF.get(words.lower().replace("(s)", "").strip("()[].,: ").removeprefix("in "), "")


def first_time_unit(words: str) -> str:
    """The first unit that any of the words names, as in `working days`."""
    return next(filter(None, map(time_unit, re.findall(r"[^\W\d]{3,}|\b[hd]\b", words))), "")


def without_time_units(text: str) -> tuple[str, list[str]]:
    """`12 hours to 2 days` gives `12 to 2`, and the two units."""
    units = [unit for word in _AFTER_A_FIGURE.findall(text) if (unit := time_unit(word))]
    return _AFTER_A_FIGURE.sub(lambda found: "" if time_unit(found[1]) else found[0], text), units


def converted(number: float, words: str, unit: str) -> float:
    """From the unit that `words` name. Other words, such as `working hours`, have no certain length."""
    if first_time_unit(words) == unit:
        return number
    if not (own := time_unit(words)):
        raise ValueError(f"is in {words}, which cannot be turned into {unit}; give it in {unit}")
    return float(Fraction(number) * _SECONDS[own] / _SECONDS[unit])
