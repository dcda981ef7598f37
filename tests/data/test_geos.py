"""The engine against GEOS, on seeded points and shapes."""
import math
import random
from collections import Counter

import pytest

from harness.address import PSAP
from harness.areas import ARC_BAND, CIRCLE, ELLIPSE, POINT, POLYGON, Shape, ask, write_features
from harness.datasets import county_features
from harness.geos import Oracle, by_overlap, draw, offset

POINTS, SHAPES, MARGIN = 100_000, 2000, 0.05
SERVICES = ["sos", "sos", "sos.fire", "sos.fire.forest"]


def wrapped(lon):
    return lon - 360 if lon > 180 else lon + 360 if lon < -180 else lon


def on_grid(degrees):
    """Halves and quarters of an edge between such positions are exact."""
    return round(degrees * 4096) / 4096


def star(generator, lon, lat, low, high, count):
    return [offset(lon, lat, generator.uniform(low, high), 360 * step / count)
            for step in range(count)][::generator.choice([1, -1])]


def closed(ring):
    return [(on_grid(lon), on_grid(lat)) for lon, lat in ring + ring[:1]]


def tiles(generator, west, south):
    """Crooked quadrangles that share their borders, with one in eight missing."""
    corners = {(x, y): (west + x / 8 + generator.uniform(-0.04, 0.04),
                        south + y / 8 + generator.uniform(-0.04, 0.04))
               for x in range(9) for y in range(9)}
    return [[[closed([corners[x + dx, y + dy] for dx, dy in [(0, 0), (1, 0), (1, 1), (0, 1)]])]]
            for x in range(8) for y in range(8) if generator.random() > 1 / 8]


def island(generator, lon, lat):
    size = generator.uniform(3000, 15000)
    return [closed(star(generator, lon, lat, size * 0.6, size, generator.choice([7, 20, 60])))] + [
        closed(star(generator, *offset(lon, lat, size * 0.25, bearing), size * 0.1, size * 0.2, 5))
        for bearing in generator.sample([0, 180], generator.randint(0, 2))]


def generated_features():
    """Tiles under overlapping islands with holes. Two of the regions lie across the antimeridian,
    with their longitudes running on."""
    generator, features = random.Random(112), []
    for west, south in [(-0.5, -0.5), (10, 50), (-71, -54), (20, 77), (179.5, -17), (179.5, 65)]:
        areas = [("sos", polygons) for polygons in tiles(generator, west, south)]
        for _ in range(12):
            lon, lat = west + generator.random(), south + generator.random()
            areas.append((generator.choice(SERVICES), [
                island(generator, lon, lat + part / 3) for part in range(generator.randint(1, 3))]))
        features += [{"properties": {"service": service},
                      "geometry": {"type": "MultiPolygon", "coordinates": polygons}}
                     for service, polygons in areas]
    return features


def rings_of(feature):
    geometry = feature["geometry"]
    return [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]


@pytest.fixture(scope="module", params=["generated", pytest.param("counties",
                                                                  marks=pytest.mark.corpus)])
def world(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    features = generated_features() if request.param == "generated" else county_features()
    write_features(folder, [{
        "properties": {**feature["properties"], "psap": PSAP.uri},
        "geometry": {"type": "MultiPolygon", "coordinates": [
            [[(wrapped(lon), lat) for lon, lat in ring] for ring in polygon]
            for polygon in rings_of(feature)]}} for feature in features])
    oracle = Oracle(features)
    rings = [list(ring.coords) for area in oracle.areas for part in area.parts
             for ring in [part.exterior, *part.interiors]]
    return folder, oracle, rings


def near_border(generator, rings):
    """A vertex, a position on an edge, level with a vertex, or some way off."""
    ring = generator.choice(rings)
    at = generator.randrange(len(ring) - 1)
    (x, y), (next_x, next_y) = ring[at:at + 2]
    along, reach = generator.choice([0.25, 0.5]), 10 ** generator.uniform(-9, -0.5)
    aside_x, aside_y = (generator.uniform(-reach, reach) for _ in "xy")
    return generator.choice([
        (x, y), (x + (next_x - x) * along, y + (next_y - y) * along), (x + aside_x, y),
        (x + aside_x, y + aside_y), (x + generator.gauss(0, 0.1), y + generator.gauss(0, 0.1)),
        (generator.choice([-180, 180]) if abs(x) > 179.5 else x, y + aside_y)])


def test_points(world):
    folder, oracle, rings = world
    generator, seen = random.Random(1), Counter()
    points = [Shape(POINT, wrapped(lon), lat, service=generator.choice(SERVICES))
              for lon, lat in (near_border(generator, rings) for _ in range(POINTS))]
    problems, matches = ask(folder, points)
    assert all(problem.startswith("warning: ") for problem in problems)
    assert len(matches) == POINTS
    for point, match in zip(points, matches):
        holder = oracle.holder(point)
        seen["held" if holder else "outside"] += 1
        seen["antimeridian"] += abs(point.lon) == 180
        assert (match.feature if match.share else None) == holder, point
        # Distances are slow to work out.
        if not holder and seen["outside"] <= 2000:
            assert match.feature in oracle.across_gap(point, draw(point), 10), (point, match)
            seen["bridged" if match.feature else "far"] += 1
    assert min(seen[case] for case in ["held", "antimeridian", "bridged", "far"]) >= 20, seen


def random_shape(generator, lon, lat):
    kind = generator.choice([CIRCLE, ELLIPSE, ARC_BAND, POLYGON])
    radius = 10 ** generator.uniform(1, 4.8)
    lon, lat = offset(lon, lat, generator.uniform(0, radius), generator.uniform(0, 360))
    lon = wrapped(lon)
    # The longest ring is thinned out, which only a smooth one survives.
    count, least = generator.choice([(3, 0.3), (15, 0.2), (64, 0.5), (300, 0.99)])
    return Shape(
        kind, lon, lat, radius, radius * generator.uniform(0.02, 0.95), generator.uniform(0, 360),
        min(360, generator.uniform(5, 400)),
        star(generator, lon, lat, radius * least, radius, count) if kind == POLYGON else (),
        generator.choice(SERVICES))


def test_shapes(world):
    folder, oracle, rings = world
    generator, seen = random.Random(2), Counter()
    shapes = [random_shape(generator, *near_border(generator, rings)) for _ in range(SHAPES)]
    _, matches = ask(folder, shapes)
    assert len(matches) == SHAPES
    for shape, match in zip(shapes, matches):
        drawn = draw(shape)
        shares = oracle.shares(shape, drawn)
        if not shares:
            # The engine's coarser outline lies this much inside the true one.
            slack = 10 + shape.radius * 0.02
            assert match.feature in oracle.across_gap(shape, drawn, slack), (shape, match)
            seen["gap"] += 1
        elif area := by_overlap(shares, MARGIN):
            assert match.feature == area.number, (shape, match)
            assert math.isclose(match.share, shares[area], abs_tol=MARGIN / 2), (shape, match)
            seen[shape.kind, shares[area] > 0.5] += 1
    assert len(seen) == 9 and min(seen.values()) >= 10, seen
    assert sum(seen.values()) > SHAPES * 0.7
