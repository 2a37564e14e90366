"""Put labels on a map where they hide the least."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from vrpopt.plots.lettering import SMALL, literal, width
from vrpopt.problem.matrices import Floats

_SIDES = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "in_layout": False}
_MOST_SAMPLES = 4000
_MOST_SPOTS = 40


class Labeller:
    """Knows what is on the map so far: the markers at `nodes`, the legs, and its own labels.

    Each node has a point in the axes' units, and one on `paper` of this `size`, in points.
    """

    def __init__(
        self,
        ax: Axes,
        points: Floats,
        paper: Floats,
        size: Floats,
        nodes: list[int],
        legs: Sequence[tuple[int, int]],
    ) -> None:
        self._ax, self._points, self._paper, self._size = ax, points, paper, size
        lengths = [float(np.hypot(*(paper[end] - paper[start]))) for start, end in legs]
        step = max(2.0, sum(lengths) / _MOST_SAMPLES)
        samples = (
            np.linspace(paper[start], paper[end], int(length / step) + 1)
            for (start, end), length in zip(legs, lengths, strict=True)
        )
        self._lines = np.concatenate([np.empty((0, 2)), *samples])
        self._centres, self._halves = paper[nodes], np.full((len(nodes), 2), 3.5)

    def name(self, node: int, text: str, clearance: float) -> None:
        half = np.array([width(text), SMALL]) / 2
        offsets = _SIDES * (half + clearance / np.hypot(*_SIDES.T)[:, None])
        self._ax.annotate(
            text,
            tuple(self._points[node]),
            tuple(offsets[self._take(self._paper[node] + offsets, half)]),
            textcoords="offset points",
            fontsize=SMALL,
            zorder=5,
            path_effects=[withStroke(linewidth=2, foreground=self._ax.get_facecolor())],
            **_CENTRED | literal(text),
        )

    def badge(self, tour: list[int], text: str, colour: str) -> None:
        """Name a route on one of its legs, far from the depot if there is room."""
        starts, ends = np.array(list(pairwise(tour)) or [(0, tour[0])]).T
        shares = np.array([0.25, 0.8] if len(tour) > 1 else [0.9, 0.8, 0.7])[:, None, None]
        spots, on_paper = (
            (at[starts] + shares * (at[ends] - at[starts])).reshape(-1, 2)
            for at in (self._points, self._paper)
        )
        order = np.argsort(-np.hypot(*(on_paper - self._paper[0]).T))[:_MOST_SPOTS]
        half = np.array([width(text), SMALL]) / 2 + 4
        x, y = spots[order[self._take(on_paper[order], half)]]
        box = {"boxstyle": "round,pad=0.25", "facecolor": colour, "linewidth": 0}
        look: dict[str, Any] = {"color": "white", "fontsize": SMALL - 1, "fontweight": "bold"}
        self._ax.text(x, y, text, zorder=4.5, bbox=box, **look | _CENTRED)

    def _take(self, spots: Floats, half: Floats) -> int:
        """Choose the best of these centres for a label of twice this size. The first wins a tie."""
        depth = half + self._halves - np.abs(spots[:, None] - self._centres)
        covered = depth.clip(0, 2 * np.minimum(half, self._halves)).prod(axis=2).sum(axis=1)
        crossed = (np.abs(spots[:, None] - self._lines) < half + 1).all(axis=2).sum(axis=1)
        outside = (half - np.minimum(spots, self._size - spots)).clip(0).sum(axis=1)
        best = int(np.argmin(covered + 3 * crossed + 10 * outside))
        self._centres = np.vstack([self._centres, spots[best]])
        self._halves = np.vstack([self._halves, half])
        return best
