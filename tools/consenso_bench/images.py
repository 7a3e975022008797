"""Builds a plant's image once, for all the jobs that use it."""

from __future__ import annotations

from pathlib import Path

from consenso.logic.imaging import build_image
from consenso.plant.model import Plant


def image_beside(path: Path, plant: Plant) -> Path:
    """`plant` is what the file at `path` holds."""
    image = path.with_suffix(".image")
    if not image.exists():
        image.write_bytes(build_image(plant).data)
    return image
