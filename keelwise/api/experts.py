"""The question about experts' answers."""

import os
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from keelwise.api import Paths, each, outputs
from keelwise.elicitation.reading import read_answers
from keelwise.elicitation.reading.items import read_items
from keelwise.elicitation.reading.situations import SituationAnswers
from keelwise.elicitation.regression import fit_coefficients
from keelwise.elicitation.weights import fit_weights
from keelwise.errors import InputError
from keelwise.formats.tables import file_and_sheet
from keelwise.presentation.elicitation.questionnaire import blank_questionnaire
from keelwise.presentation.elicitation.result import Elicitation
from keelwise.presentation.elicitation.weights import coefficients_result, weights_result
from keelwise.presentation.sheets import write_questionnaire, write_table
from keelwise.words import match_name, unknown_name

METHODS = ("ahp", "bradley-terry", "regression")


def elicit(
    *files: Paths,
    method: str | None = None,
    blank: bool = False,
    questions: int | None = None,
    output: str | PathLike[str] | None = None,
) -> Elicitation:
    """Weights or coefficients from experts' comparisons of pairs, or the questionnaire that asks for them.

    files: The sheets of answers. With `blank`, one table of items or one case.
    method: "ahp", "bradley-terry" or "regression". Unless told, the one that suits the answers.
    blank: Whether to make a blank questionnaire.
    questions: With `blank`, the most to ask on each list.
    output: A file to write the table to: .csv or .xlsx.
    Returns: An `Elicitation`, whose `to_frame()` is that table.
    """
    sources = [os.fspath(file) for file in each(*files)]
    if questions is not None and not blank:
        raise InputError.at("--questions", "sets the length of a questionnaire; add --blank, or leave it out")
    if blank and len(sources) != 1:
        raise InputError.at("--blank", "takes one table of items or one case")
    paths = outputs(output, (".csv", ".xlsx"), (file_and_sheet(source)[0] for source in sources))
    for path in filter(Path.is_file, paths if blank else ()):
        raise InputError.at(str(path), "already exists and may hold answers; choose another name")
    if method and not match_name(method, METHODS):
        raise InputError.at("--method", unknown_name("method", method, METHODS))
    method = match_name(method or "", METHODS)
    if blank:
        items = read_items(sources[0])
        result = blank_questionnaire(items, method or ("regression" if items.levels else "ahp"), questions)
    else:
        result = _weighed(sources, method)
    for path in paths:
        (write_questionnaire if blank else write_table)(result.table, path)
    return result


def _weighed(sources: Sequence[str], method: str | None) -> Elicitation:
    found = read_answers(sources)
    situations = isinstance(found, SituationAnswers)
    if method and situations != (method == "regression"):
        raise InputError.at(
            f"--method {method}",
            "these answers compare situations, which only regression can weigh; leave --method out"
            if situations
            else "a regression needs the columns 'first NAME' and 'second NAME' for each attribute",
        )
    if isinstance(found, SituationAnswers):
        return coefficients_result(fit_coefficients(found))
    return weights_result(fit_weights(found, method))
