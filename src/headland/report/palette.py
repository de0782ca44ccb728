"""Colours that stay apart for colour-blind readers."""

import numpy as np

# Okabe and Ito's set, its yellow darkened to show on white, with Tol's indigo and wine.
CATEGORIES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#c9bb2a",
    "#882255",
)
BLUE, ORANGE, GREEN, PINK, SKY, RED = CATEGORIES[:6]
PLANS = CATEGORIES[1:]  # the named plans, in order; blue is the front
INK = "#1d2a2e"
GREY = "#7b878b"
UNTREATED = "#d4d2c8"
BACKGROUND = "#f3f2ec"

# ColorBrewer's sequential schemes, whose lightness falls steadily.
BLUES = ("#a1dab4", "#41b6c4", "#2c7fb8", "#253494")
BROWNS = ("#fee391", "#fe9929", "#cc4c02", "#662506")


def ramp(stops: tuple[str, ...], count: int) -> list[str]:
    """`count` colours from light to dark."""
    rgb = np.array([list(bytes.fromhex(stop[1:])) for stop in stops], float)
    where = np.linspace(0, 1, count) if count > 2 else [0.25, 0.75][2 - count :]
    mixed = [np.interp(where, np.linspace(0, 1, len(stops)), channel) for channel in rgb.T]
    return ["#" + bytes(colour.round().astype(np.uint8)).hex() for colour in np.transpose(mixed)]
