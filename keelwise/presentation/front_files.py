"""A front as a file: a table of its points, or a chart."""

from collections.abc import Sequence
from pathlib import Path

from keelwise.formats.output import replacing
from keelwise.presentation.front import Front
from keelwise.words import printable

_TABLES = (".csv", ".xlsx")
FRONT_SUFFIXES = (*_TABLES, ".png", ".svg")


def write_front(front: Front, paths: Sequence[Path]) -> None:
    """An empty front writes no file."""
    for path in paths if front.points else ():
        if path.suffix.lower() in _TABLES:
            from keelwise.presentation.sheets import write_table

            write_table(front.in_full(), path)
        else:
            _write_chart(front, path)


def _write_chart(front: Front, path: Path) -> None:
    from keelwise.presentation.charts import Chart, draw_front

    first = front.traced.first_on_target
    chosen = None if first is None else front.points[first].metrics
    name = "Cheapest on target" if front.traced.target_proven else "First on target"
    chart = Chart("The front", lambda axes: draw_front(axes, front, chosen, name), 4.4)
    with replacing(path) as draft:
        draft.write_bytes(chart.picture(path.suffix.lower()[1:], title=printable(front.case.title)))
