"""What makes a figure hard to read, found by measuring its text."""

import itertools

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from headland.report.figures.style import STYLE


def drawn_texts(figure):
    """Each text that really gets drawn, with its box in pixels."""
    canvas, drawn = FigureCanvasAgg(figure), {}
    renderer = canvas.get_renderer()
    draw = Text.draw

    def note(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer)

    Text.draw = note
    try:
        with matplotlib.rc_context(STYLE):
            figure.draw(renderer)
    finally:
        Text.draw = draw
    return [(text.get_text(), box) for text, box in drawn.items()]


def faults(figure):
    texts = drawn_texts(figure)
    found = [
        f"cut off: {words}"
        for words, box in texts
        if not (figure.bbox.contains(box.x0, box.y0) and figure.bbox.contains(box.x1, box.y1))
    ]
    return found + [
        f"overlap: {a} / {b}"
        for (a, one), (b, other) in itertools.combinations(texts, 2)
        if one.padded(1.5, -0.5).overlaps(other.padded(1.5, -0.5))
    ]
