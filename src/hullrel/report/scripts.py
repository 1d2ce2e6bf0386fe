"""The scripts of a page, and the policy that lets those alone run."""

import base64
import hashlib
from collections.abc import Iterable
from importlib.resources import files

from hullrel.templates import FOLDER

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'"


def scripts_for(controls: Iterable[str]) -> list[str]:
    """The text of each, in the order in which they must run. Only the hull needs plotly.js."""
    scripts = []
    for name in sorted(controls):
        if name == "hull":
            library = files("plotly") / "package_data" / "plotly.min.js"
            scripts.append(library.read_text("utf-8"))
        scripts.append((FOLDER / "report" / f"{name}.js").read_text("utf-8"))
    return scripts


def policy_for(scripts: Iterable[str]) -> str:
    """A browser under it makes no request, and runs no script that a user's text might bring."""
    digests = (base64.b64encode(hashlib.sha256(text.encode()).digest()) for text in scripts)
    allowed = " ".join(f"'sha256-{digest.decode()}'" for digest in digests)
    return f"{_POLICY}; script-src {allowed}" if allowed else _POLICY
