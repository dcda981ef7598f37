"""The routing rules worked out with GEOS, as an oracle. Needs Shapely 1.8 or 2."""
import itertools
import math
from collections import defaultdict
from typing import Any, Iterator, Optional, Sequence

from shapely.affinity import affine_transform, translate
from shapely.geometry import MultiPolygon, Point, Polygon, box, shape as read_geometry
from shapely.ops import clip_by_rect
from shapely.prepared import prep
from shapely.validation import make_valid

from .areas import ARC_BAND, CIRCLE, POINT, POLYGON, Position, Shape

GAP_METRES = 500
EQUATOR_RADIUS, ECCENTRICITY_SQUARED = 6378137, 0.00669438


def metres_per_degree(lat: float) -> tuple[float, float]:
    """East and north, on WGS 84."""
    w = 1 - ECCENTRICITY_SQUARED * math.sin(math.radians(lat)) ** 2
    across = math.radians(EQUATOR_RADIUS) / math.sqrt(w)
    return across * math.cos(math.radians(lat)), across * (1 - ECCENTRICITY_SQUARED) / w


def offset(lon: float, lat: float, metres: float, bearing: float) -> Position:
    east, north = metres_per_degree(lat)
    return (lon + metres * math.sin(math.radians(bearing)) / east,
            lat + metres * math.cos(math.radians(bearing)) / north)


def draw(shape: Shape) -> Any:
    """RFC 5491's shapes, far finer than the engine draws them."""
    def arc(metres: float) -> list[Position]:
        return [offset(shape.lon, shape.lat, metres, shape.angle + shape.opening * step / 120)
                for step in range(121)]

    def on_oval(turn: float) -> Position:
        along = shape.radius * math.cos(turn)
        across = (shape.radius if shape.kind == CIRCLE else shape.minor) * math.sin(turn)
        return offset(shape.lon, shape.lat, math.hypot(along, across),
                      shape.angle + math.degrees(math.atan2(across, along)))

    if shape.kind == POINT:
        return Point(shape.lon, shape.lat)
    if shape.kind == POLYGON:
        return Polygon(shape.ring)
    if shape.kind == ARC_BAND:
        return Polygon(arc(shape.radius) + arc(shape.minor)[::-1]).buffer(0)
    return Polygon([on_oval(math.radians(degrees)) for degrees in range(0, 360, 2)])


def polygons_of(geometry: Any) -> Iterator[Any]:
    if geometry.geom_type == "Polygon":
        yield geometry
    for part in getattr(geometry, "geoms", []):
        yield from polygons_of(part)


def true_size(geometry: Any) -> float:
    """In an equal-area projection."""
    def ring_size(ring: Any) -> float:
        # A straight edge is bent there, so it is taken in steps.
        return float(Polygon([
            (x + (next_x - x) * step / 8, math.sin(math.radians(y + (next_y - y) * step / 8)))
            for (x, y), (next_x, next_y) in itertools.pairwise(ring.coords)
            for step in range(8)]).area)

    return sum(ring_size(part.exterior) - sum(map(ring_size, part.interiors))
               for part in polygons_of(geometry))


class Area:
    """One near the antimeridian also has a copy on the far side."""

    def __init__(self, number: int, parts: list[Any], service: str) -> None:
        self.number, self.service = number, service
        self.size = true_size(MultiPolygon(parts))
        self.parts = parts + [translate(part, turn) for part in parts for turn in (-360, 360)
                              if part.bounds[0] + turn < 190 and part.bounds[2] + turn > -190]
        written = MultiPolygon(self.parts)
        # An overlay needs a valid geometry. Points do not, and the repair moves borders a hair.
        self.geometry = written if written.is_valid else MultiPolygon(
            list(polygons_of(make_valid(written))))
        self.prepared = prep(written)


def grid_cells(bounds: Sequence[float]) -> Iterator[tuple[int, int]]:
    west, south, east, north = (math.floor(edge * 4) for edge in bounds)
    return itertools.product(range(west, east + 1), range(south, north + 1))


class Oracle:
    def __init__(self, features: Sequence[dict[str, Any]]) -> None:
        self.areas: list[Area] = []
        self.grid: dict[tuple[int, int], set[Area]] = defaultdict(set)
        for number, feature in enumerate(features, 1):
            parts = [part for part in polygons_of(read_geometry(feature["geometry"])) if part.area]
            if parts:
                self.areas.append(Area(number, parts, feature["properties"].get("service", "sos")))
        for area in self.areas:
            for part in area.parts:
                for cell in grid_cells(part.bounds):
                    self.grid[cell].add(area)

    def near(self, bounds: Sequence[float], service: str) -> list[Area]:
        """In the order of preference."""
        found = {area for cell in grid_cells(bounds) for area in self.grid.get(cell, ())
                 if f"{service}.".startswith(f"{area.service}.")}
        return sorted(found, key=lambda area: (-len(area.service), area.size, area.number))

    def across_gap(self, shape: Shape, drawn: Any, slack: float) -> set[int]:
        """Every answer that is right if distances are off by up to slack metres."""
        east, north = metres_per_degree(shape.lat)
        reach = box(*drawn.bounds).buffer(2 * (GAP_METRES + slack) / east, 1).bounds
        in_metres = [east, 0, 0, north, 0, 0]
        distances = {0: float(GAP_METRES)}
        for area in self.near(reach, shape.service):
            close = clip_by_rect(area.geometry, *reach)
            if not close.is_empty:
                distances[area.number] = affine_transform(close, in_metres).distance(
                    affine_transform(drawn, in_metres))
        nearest = min(distances.values())
        return {number for number, metres in distances.items() if metres <= nearest + slack}

    def holder(self, shape: Shape) -> Optional[int]:
        point, bounds = Point(shape.lon, shape.lat), [shape.lon, shape.lat] * 2
        return next((area.number for area in self.near(bounds, shape.service)
                     if area.prepared.intersects(point)), None)

    def shares(self, shape: Shape, drawn: Any) -> dict[Area, float]:
        """Of the areas that it touches, in the order of preference."""
        return {area: area.geometry.intersection(drawn).area / drawn.area
                for area in self.near(drawn.bounds, shape.service)
                if area.prepared.intersects(drawn)}


def by_overlap(shares: dict[Area, float], margin: float) -> Optional[Area]:
    """None where the answer hangs on less than the margin."""
    for area, share in shares.items():
        if share > 0.5 - margin:
            return area if share >= 0.5 + margin else None
    service = min((area.service for area in shares), key=len)
    best, *others = sorted((area for area in shares if area.service == service),
                           key=lambda area: -shares[area])
    return best if all(shares[best] >= shares[other] + margin for other in others) else None
