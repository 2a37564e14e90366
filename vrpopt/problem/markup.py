"""Users' text on one line, and as HTML in which it stays text."""

import base64
import html
import re
from collections.abc import Iterable

# Line breaks, terminal escapes, marks that reverse the text, and what XML takes for no character.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Html(str):
    """Markup that `element` built. Any other string is text."""


def one_line(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def element(name: str, /, *content: str, **attributes: str) -> Html:
    """An element with its text escaped. `class_` gives "class"; an empty attribute is left out.

    >>> element("p", "1 < 2", element("b", "!"), class_="note")
    '<p class="note">1 &lt; 2<b>!</b></p>'
    """
    pairs = (f' {key.rstrip("_")}="{_escaped(text)}"' for key, text in attributes.items() if text)
    closing = "" if name in ("img", "meta") else f"</{name}>"
    return Html(f"<{name}{''.join(pairs)}>{fragment(content)}{closing}")


def fragment(parts: Iterable[str], between: str = "") -> Html:
    return Html(between.join(part if isinstance(part, Html) else _escaped(part) for part in parts))


def svg_image(svg: bytes, description: str) -> Html:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return element("img", alt=description, src=source)


def document(title: str, style: str, body: Iterable[str]) -> str:
    """A whole page, which needs no other file and runs no script."""
    head = [
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", content=_POLICY, **{"http-equiv": "Content-Security-Policy"}),
        element("title", title),
        element("style", Html(style)),
    ]
    parts = element("head", fragment(head, "\n")), element("body", fragment(body, "\n"))
    page = element("html", fragment(parts, "\n"), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _escaped(text: str) -> str:
    return html.escape(one_line(text))
