"""The engine's choice of a service area, asked through tests/data/area_driver.c."""
import json
import subprocess
from pathlib import Path
from typing import Any, NamedTuple, Sequence

from .paths import BUILD

POINT, CIRCLE, ELLIPSE, ARC_BAND, POLYGON = range(5)
Position = tuple[float, float]


class Shape(NamedTuple):
    """As em_shape_t."""
    kind: int
    lon: float
    lat: float
    radius: float = 0
    minor: float = 0
    angle: float = 0
    opening: float = 0
    ring: Sequence[Position] = ()
    service: str = "sos"

    def question(self) -> str:
        numbers = [*self[:7], *(number for position in self.ring for number in position)]
        return f"{self.service} {' '.join(map(str, numbers))}\n"


class Match(NamedTuple):
    feature: int  # counted from 1; 0 if no area serves
    share: float
    gap: float


def write_features(folder: Path, features: Sequence[dict[str, Any]]) -> None:
    (folder / "areas.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features}))


def ask(folder: Path, shapes: Sequence[Shape] = ()) -> tuple[list[str], list[Match]]:
    """The folder's problems, and a match for each shape unless the folder is refused."""
    lines = subprocess.run(
        [BUILD / "asan" / "area-driver", folder], check=True, text=True, stdout=subprocess.PIPE,
        input="".join(shape.question() for shape in shapes), timeout=120).stdout.splitlines()
    end = lines.index("")
    return lines[:end], [Match(int(feature), float(share), float(gap))
                         for feature, share, gap in map(str.split, lines[end + 1:])]
