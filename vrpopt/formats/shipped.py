"""The instances that come with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped_instances() -> dict[str, Path]:
    """Each instance's file, by name. A wheel has them in the package; a checkout, beside it."""
    inside = _PACKAGE / "instances"
    folder = inside if inside.is_dir() else _PACKAGE.parent / "instances"
    return {path.stem: path for path in sorted(folder.glob("*.json"))}
