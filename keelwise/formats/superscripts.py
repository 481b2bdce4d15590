"""Raised characters, which are a power in `2.10⁻³` and a footnote's mark in `45000¹`."""

import re

_RAISED = str.maketrans("0123456789+-\u2212\u2013()abcdefgh", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰ")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MARK = "[¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠᵍʰ]"
# Two raised digits may be cents. After 10 or an e they may be a power, and after metres or feet they are one.
_FOOTNOTE = re.compile(
    rf"(?:⁽{_MARK}⁾|{_MARK}⁾|[ᵃᵇᶜᵈᵉᶠᵍʰ]|[①-⑳]"
    rf"|(?<=[^⁻⁺⁰¹²³⁴-⁹^])(?<![^0-9]10)(?<!^10)(?<![0-9][eE])(?!(?:(?<=[mM])|(?<=ft))[²³]){_MARK}"
    rf"|(?<=0[.,]10)(?<![0-9]0[.,]10){_MARK})(?:, ?{_MARK})*(?![\w⁻⁺⁾])"
)
_OFF_THE_LINE = re.compile("[⁻⁺⁰¹²³⁴-⁹]+|[ᵃᵇᶜᵈᵉᶠᵍʰ]|(?<=[0-9])[₀-₉①-⑳]+")


def raised(text: str) -> str:
    """Superscript text in Unicode's raised characters. Words, such as the end of `1st`, stay as they are."""
    return text if re.search(r"[^\W\d]{2}", text) else text.translate(_RAISED)


def lowered(text: str) -> str:
    return text.translate(_LOWERED)


def with_carets(text: str) -> str:
    """Without footnote marks, and with a caret before all else that is raised, so that it joins no number."""
    return _OFF_THE_LINE.sub(r"^\g<0>", _FOOTNOTE.sub("", text))
