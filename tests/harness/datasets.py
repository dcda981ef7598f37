"""Large data folders: the real counties, and a generated country."""
import json
import math
import random
from pathlib import Path
from typing import Any

from .address import Address
from .paths import CORPUS

# The generated country: a grid of areas over this box, with winding shared borders.
WEST, SOUTH, EAST, NORTH = 6.0, 47.5, 15.0, 55.0
AREAS, VERTICES, CELLS = 6000, 2_000_000, 200_000


def county_features() -> list[dict[str, Any]]:
    assert CORPUS, "this needs CORPUS"
    text = (CORPUS / "boundaries" / "us-counties.geojson").read_text()
    return list(json.loads(text)["features"])


def write_counties(folder: Path, psap: Address) -> None:
    """Each county's PSAP is sip:<its id>@<psap>."""
    (folder / "counties.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [
        {**feature, "properties": {**feature["properties"], "psap": f"sip:{feature['id']}@{psap}"}}
        for feature in county_features()]}))


def winding_line(start: tuple[float, float], end: tuple[float, float], count: int,
                 generator: random.Random) -> list[str]:
    """Positions as JSON, both ends included. It stays within a fifth of its length."""
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    waves = [(generator.uniform(-0.07, 0.07) / size, size * generator.randint(1, 3) * math.pi)
             for size in (1, 3, 9)]
    line = []
    for step in range(count + 1):
        along = step / count
        aside = math.sin(along * math.pi) * sum(a * math.sin(along * f) for a, f in waves)
        line.append(f"[{x + along * dx - aside * dy:.6f},{y + along * dy + aside * dx:.6f}]")
    return line


def write_national(folder: Path, psap: Address, scale: float = 1.0) -> None:
    """At scale 1: 6,000 areas with 2 million vertices, and 200,000 cells. Seeded."""
    generator = random.Random(112)
    count = round(AREAS * scale)
    columns = round(math.sqrt(count * 0.6))
    rows, per_side = math.ceil(count / columns), math.ceil(VERTICES / AREAS / 4)

    def corner(column: int, row: int) -> tuple[float, float]:
        return WEST + (EAST - WEST) * column / columns, SOUTH + (NORTH - SOUTH) * row / rows

    def line(column: int, row: int, across: int, up: int) -> list[str]:
        return winding_line(corner(column, row), corner(column + across, row + up), per_side,
                            generator)

    with (folder / "areas.geojson").open("w") as areas:
        areas.write('{"type":"FeatureCollection","features":[\n')
        below = [line(column, 0, 1, 0) for column in range(columns)]
        for row in range(rows):
            above = [line(column, row + 1, 1, 0) for column in range(columns)]
            sides = [line(column, row, 0, 1) for column in range(columns + 1)]
            for column in range(columns):
                ring = (below[column][:-1] + sides[column + 1][:-1] + above[column][:0:-1]
                        + sides[column][:0:-1] + below[column][:1])
                areas.write(
                    f'{"," if row or column else ""}{{"type":"Feature","properties":{{"psap":'
                    f'"p{row * columns + column}"}},"geometry":{{"type":"Polygon",'
                    f'"coordinates":[[{",".join(ring)}]]}}}}\n')
            below = above
        areas.write("]}\n")
    (folder / "psaps.csv").write_text("psap,uri\n" + "".join(
        f"p{number},sip:p{number}@{psap}\n" for number in range(rows * columns)))
    cells = list(range(round(CELLS * scale)))
    generator.shuffle(cells)
    (folder / "cells.csv").write_text("mcc,net,area,cell,lon,lat,range\n" + "".join(
        f"1,1,{cell // 100},{cell},{generator.uniform(WEST + 0.1, EAST - 0.1):.6f},"
        f"{generator.uniform(SOUTH + 0.1, NORTH - 0.1):.6f},{generator.randint(200, 3000)}\n"
        for cell in cells))
