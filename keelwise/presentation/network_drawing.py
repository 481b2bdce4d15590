"""A network as an SVG picture."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from keelwise import words
from keelwise.core.networks.network import Network
from keelwise.presentation.network_layout import BOX_HEIGHT, BOX_WIDTH, Arc, Frame, Point, layout_of
from keelwise.presentation.svg import GREY, INK, MARKED, NAVY, ORANGE, PLAIN, Picture, badge, escaped, wrapped

MOST_NODES = 150
_LETTERS, _LINES, _LINE_HEIGHT = 17, 3, 12
_LONGEST_COMMENT, _PARENTS_NAMED = 400, 10


@dataclass(frozen=True)
class NetworkDrawing:
    """`marks` numbers the nodes that measures act on. `remarks` show when the pointer rests on a node."""

    network: Network
    tops: Collection[str]
    marks: Mapping[str, int]
    remarks: Mapping[str, str]
    description: str

    def svg(self) -> str:
        return self.picture().svg()

    def picture(self) -> Picture:
        network = self.network
        parents = {name: node.parents for name, node in network.nodes.items()}
        parents |= {name: utility.parents for name, utility in network.utilities.items()}
        layout = layout_of(parents, network.appearances)
        parts = [
            *map(_frame, layout.frames),
            *map(_arc, layout.arcs),
            *(self._node(name, parents[name], layout.centres[name]) for name in parents),
        ]
        return Picture("".join(parts), layout.width, layout.height, self.description)

    def _node(self, name: str, parents: Sequence[str], centre: Point) -> str:
        appearance, is_top, mark = self.network.appearances[name], name in self.tops, self.marks.get(name)
        fill = NAVY if is_top else MARKED if mark else PLAIN
        paint = f'fill="{fill}" stroke="{ORANGE if mark else NAVY}" stroke-width="{2 if mark else 0.8}"'
        paint += "" if is_top else ' fill-opacity=".75"'  # an arc that passes behind must not seem to end
        x, y = BOX_WIDTH // 2, BOX_HEIGHT // 2
        if name in self.network.utilities:
            corners = f"{-x},0 {8 - x},{-y} {x - 8},{-y} {x},0 {x - 8},{y} {8 - x},{y}"
            shape = f'<polygon points="{corners}" {paint}/>'
        else:
            radius = 0 if self.network.nodes[name].is_decision else 12
            shape = f'<rect x="{-x}" y="{-y}" width="{2 * x}" height="{2 * y}" rx="{radius}" {paint}/>'
        comment = appearance.comment[:_LONGEST_COMMENT]
        causes = f"Parents: {words.listed(parents, _PARENTS_NAMED)}" if parents else ""
        tip = "\n".join(map(escaped, filter(None, (name, comment, causes, self.remarks.get(name)))))
        label = _label(wrapped(appearance.label or name, _LETTERS, _LINES), "#fff" if is_top else INK)
        kind, number = ("node marked", badge(x - 3, 2 - y, str(mark))) if mark else ("node", "")
        return (
            f'<g class="{kind}" transform="translate({centre[0]:.0f} {centre[1]:.0f})">'
            f"<title>{tip}</title>{shape}{label}{number}</g>"
        )


def _label(lines: Sequence[str], colour: str) -> str:
    first = 4 - _LINE_HEIGHT * (len(lines) - 1) // 2
    return "".join(
        f'<text y="{first + _LINE_HEIGHT * number}" fill="{colour}">{escaped(line)}</text>'
        for number, line in enumerate(lines)
    )


def _frame(frame: Frame) -> str:
    title = frame.title[-int(frame.width / 6.5) :]
    return (
        f'<rect x="{frame.x:.0f}" y="{frame.y:.0f}" width="{frame.width:.0f}" height="{frame.height:.0f}" '
        f'fill="none" stroke="{GREY}" stroke-dasharray="4 3"/><text x="{frame.x + 8:.0f}" '
        f'y="{frame.y + 16:.0f}" text-anchor="start" font-weight="bold" fill="{INK}">{escaped(title)}</text>'
    )


def _arc(arc: Arc) -> str:
    head = (arc.tip, arc.tip - arc.way * complex(7, 3), arc.tip - arc.way * complex(7, -3))
    curve = (*arc.controls, arc.tip - 6 * arc.way)
    return (
        f'<path d="M{_points([arc.tail])} C{_points(curve)}" fill="none" stroke="{GREY}"/>'
        f'<polygon points="{_points(head)}" fill="{GREY}"/>'
    )


def _points(points: Sequence[complex]) -> str:
    return " ".join(f"{point.real:.0f},{point.imag:.0f}" for point in points)
