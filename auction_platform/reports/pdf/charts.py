"""Line charts. Floats appear here only to place ink."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor, log10
from typing import Any

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Circle, Drawing, Line, String
from reportlab.graphics.widgets.markers import Marker
from reportlab.lib.colors import Color
from reportlab.pdfbase.pdfmetrics import stringWidth

from ...market.wording import number
from . import text as styles

Point = tuple[Decimal | int, Decimal | int]
HEIGHT, LEFT, BOTTOM, TOP, TYPE_SIZE = 180, 44, 30, 34, 7


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    colour: Color = styles.BRAND
    dashed: bool = False
    dotted: bool = False  # a dot on each point


def chart(series: Sequence[Series], x_label: str, y_label: str, width: float, *, y_from_zero: bool = False) -> Drawing:
    """Whole numbers get whole ticks, and decimals get cents."""
    plot: Any = LinePlot()
    plot.x, plot.y, plot.width, plot.height = LEFT, BOTTOM, width - LEFT - 14, HEIGHT - BOTTOM - TOP
    plot.data = [[(float(x), float(y)) for x, y in one.points] for one in series]
    xs, ys = ([point[at] for one in series for point in one.points] for at in (0, 1))
    _scale(plot.xValueAxis, xs)
    _scale(plot.yValueAxis, [*ys, 0] if y_from_zero else ys)
    plot.yValueAxis.visibleGrid, plot.yValueAxis.gridStrokeColor = True, styles.LINE
    drawing = Drawing(width, HEIGHT)
    drawing.add(plot)
    legend_x = float(LEFT)
    for index, one in enumerate(series):
        line, dashes = plot.lines[index], [4, 3] if one.dashed else []
        line.strokeColor, line.strokeWidth, line.strokeDashArray = one.colour, 1.4, dashes
        level = HEIGHT - 7
        if len(one.points) > 1:
            drawing.add(Line(legend_x, level, legend_x + 14, level, strokeColor=one.colour, strokeDashArray=dashes))
        if one.dotted:
            line.symbol = Marker(kind="FilledCircle", size=5, fillColor=one.colour, strokeColor=None)
            drawing.add(Circle(legend_x + 7, level, 2.5, fillColor=one.colour, strokeColor=None))
        drawing.add(_words(legend_x + 18, level - 2.5, one.label))
        legend_x += 30 + stringWidth(one.label, styles.REGULAR, TYPE_SIZE)
    drawing.add(_words(0, HEIGHT - TOP + 9, y_label))
    drawing.add(_words(LEFT + plot.width / 2, 3, x_label, "middle"))
    return drawing


def ticks(values: Sequence[Decimal | int]) -> list[Decimal]:
    """About five round values that enclose these."""
    unit = Decimal("0.01") if any(isinstance(value, Decimal) for value in values) else Decimal(1)
    low, high = min(values), max(values)
    rough = max(Decimal(high - low) / 6, unit)
    power = Decimal(10) ** floor(log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = floor(low / step)
    return [(step * count).quantize(unit) for count in range(first, max(ceil(high / step), first + 1) + 1)]


def _scale(axis: Any, values: Sequence[Decimal | int]) -> None:
    marks = ticks(values)
    axis.valueMin, axis.valueMax, axis.valueSteps = float(marks[0]), float(marks[-1]), list(map(float, marks))
    axis.labelTextFormat = [number(mark) for mark in marks]
    axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = styles.REGULAR, TYPE_SIZE, styles.QUIET
    axis.strokeColor = styles.LINE


def _words(x: float, y: float, words: str, anchor: Any = "start") -> String:
    return String(x, y, words, fontName=styles.REGULAR, fontSize=TYPE_SIZE, fillColor=styles.QUIET, textAnchor=anchor)
