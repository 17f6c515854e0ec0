"""A pen that writes SVG."""

import base64
import html
import io
from collections.abc import Sequence

import numpy as np
from PIL import Image

from ..scene import Array
from .markup import Markup, tag
from .pen import DASHES, FONT_SIZE, Box, Ink, Lettering, path_text

ANCHORS = {0: "", 0.5: ' text-anchor="middle"', 1: ' text-anchor="end"'}


def ink_attributes(ink: Ink) -> str:
    text = f'fill="{ink.fill or "none"}"' + f' opacity="{ink.opacity:g}"' * (ink.opacity < 1)
    if ink.stroke:
        text += f' stroke="{ink.stroke}" stroke-width="{ink.width:.3g}"'
        if dashes := DASHES[ink.dashes]:
            text += f' stroke-dasharray="{" ".join(f"{ink.width * d:.3g}" for d in dashes)}"'
    return text


class SvgPen:
    """A plan gets finer numbers, and a frame within which viewer.js moves it."""

    def __init__(self, is_plan: bool) -> None:
        self.is_plan = is_plan
        self.point = "%.2f %.2f" if is_plan else "%.1f %.1f"
        self.parts: list[str] = []

    def polygons(self, corners: Array, ink: Ink) -> None:
        if len(corners):
            outline = "M" + " ".join([self.point] * corners.shape[1]) + "z"
            path = outline * len(corners) % tuple(corners.ravel().tolist())
            self.parts.append(f'<path d="{path}" {ink_attributes(ink)}/>')

    def lines(self, points: Array, ink: Ink) -> None:
        if path := path_text(points, "M" + self.point, "L" + self.point):
            self.parts.append(f'<path d="{path}" {ink_attributes(ink)}/>')

    def text(self, x: float, y: float, text: str, lettering: Lettering = Lettering()) -> None:
        look = ANCHORS[lettering.anchor] + f' transform="rotate(-90 {x:.1f} {y:.1f})"' * (
            lettering.upright) + (' font-weight="bold" stroke="white" stroke-width="2.5" '
                                  'paint-order="stroke"') * lettering.name
        self.parts.append(f'<text x="{x:.1f}" y="{y:.1f}" fill="{lettering.colour}"{look}>'
                          f"{html.escape(text)}</text>")

    def image(self, pixels: Array, box: Box) -> None:
        png = io.BytesIO()
        Image.fromarray(np.ascontiguousarray(pixels)).save(png, "PNG")
        crisp = ' style="image-rendering:pixelated"' * (pixels.shape[1] < box[2])
        self.parts.append(
            '<image x="%.2f" y="%.2f" width="%.2f" height="%.2f" preserveAspectRatio="none"' % box
            + f'{crisp} href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>')

    def begin_plot(self, box: Box) -> None:
        self.parts.append('</g><svg class="plot" x="%.1f" y="%.1f" width="%.1f" height="%.1f" '
                          'viewBox="%.1f %.1f %.1f %.1f">' % (*box, *box))

    def end_plot(self) -> None:
        self.parts.append("</svg><g>")

    def pin(self, place: Sequence[float] | None) -> None:
        if self.is_plan:
            self.parts.append("</g>" if place is None else
                              f'<g class="pin" data-at="{place[0]:.2f} {place[1]:.2f}">')

    def drawing(self, width: float, height: float) -> Markup:
        """Its first group holds the axes."""
        return tag("svg", Markup('<g class="axes">' + "".join(self.parts) + "</g>"),
                   xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width:g} {height:.0f}",
                   font_family="Helvetica, Arial, sans-serif", font_size=FONT_SIZE,
                   stroke_linejoin="round")
