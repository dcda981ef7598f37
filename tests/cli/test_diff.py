import collections
import json
import random
import re
import shutil

import pytest
from shapely.geometry import Point

from cli.support import PSAPS, area, box, run, write
from harness.paths import EXAMPLE_DATA

WEST, EAST = area("a", box(1, 1, 2, 2)), area("b", box(2, 1, 3, 2))
SOS = "urn:service:sos"
CELLS = "mcc,net,area,cell,psap,service,lon,lat\n"
UNCHANGED = ["No change in routing"]
SQUARE_DEGREE = 111.195 ** 2  # km2, near the equator


@pytest.fixture
def old(tmp_path):
    return tmp_path / "old"


@pytest.fixture
def new(tmp_path):
    return tmp_path / "new"


def diff(old, new):
    return run("diff", old, new, "--time", "2030-01-01").stdout.splitlines()


def area_changes(old, new):
    return [found[1] for line in diff(old, new)
            if (found := re.match(r"area: .* around \S+ urn:service:(.*)", line))]


def test_a_folder_saved_another_way_is_no_change(new):
    shutil.copytree(EXAMPLE_DATA, new)
    features = json.loads((new / "areas.geojson").read_text())["features"]
    ring = features[3]["geometry"]["coordinates"][0]
    ring[:] = [[lon + 1e-7, lat] for lon, lat in (ring[3:-1] + ring[:4])[::-1]]
    ring = features[0]["geometry"]["coordinates"][0]
    ring.insert(1, [round((a + b) / 2, 6) for a, b in zip(*ring[:2])])
    (new / "areas.geojson").unlink()
    for number, feature in enumerate(reversed(features)):
        (new / f"{number}.geojson").write_text(json.dumps(feature, indent=2))
    for name in ("cells.csv", "civic.csv", "lines.csv"):
        header, *rows = (new / name).read_text().replace(",", ";").splitlines()
        (new / name).write_text("\r\n".join([header.upper(), *rows[::-1]]), encoding="utf-16")
    assert diff(EXAMPLE_DATA, new) == UNCHANGED


def test_a_moved_border_takes_its_cells_and_lines_along(old, new):
    tables = {"cells": CELLS + "1,1,1,1,,,1.9,1.5\n1,1,1,2,,,1.2,1.5\n1,1,1,3,a,,1.9,1.5\n",
              "lines": "id,lon,lat\nport1,1.9,1.5\n"}
    write(old, WEST, EAST, **tables)
    write(new, area("b", box(1.5, 1, 3, 2), name="East"), area("a", box(1, 1, 1.5, 2)), **tables)
    first, *rest = diff(old, new)
    assert re.fullmatch(rf"area: 6180.\d km2 around 1.\d+,1.750000, {SOS}: a -> b", first)
    assert rest == ["  old: areas.geojson: feature 1", "  new: areas.geojson: feature 1 (East)",
                    f"cell: 001-01 area 1 cell 1, {SOS}: a -> b", f"line: port1, {SOS}: a -> b",
                    "Would route differently: 1 area, 1 cell, 1 line"]


@pytest.mark.parametrize("areas, changes", [
    ([area("a", box(1, 1, 1.5, 2)), area("a", box(1.5, 1, 2, 2)), EAST], []),
    ([WEST, EAST, area("a", box(1.2, 1.2, 1.3, 1.3), service="sos.fire")], []),
    ([WEST, EAST, area("c", box(1, 1, 3, 2))], []),
    ([WEST, EAST, area("c", box(1.2, 1.2, 1.3, 1.3), Expire="2029-01-01")], []),
    ([WEST], ["sos: b -> (no match)"]),
    ([WEST, EAST, area("c", box(1, 1, 4, 2))], ["sos: (no match) -> c"]),
    ([WEST, EAST, area("c", box(1.5, 1.5, 1.5001, 1.5001))], ["sos: a -> c"]),
    ([WEST, EAST, area("c", box(1, 1, 3, 2), service="sos.fire")],
     ["sos.fire: a -> c", "sos.fire: b -> c"]),
    ([area("a", box(1, 1, 2, 2), box(1.5, 1.5, 1.501, 1.501)), EAST], ["sos: a -> (no match)"]),
    ([area("a", box(1, 1, 2, 2), Expire="2031-01-01"), EAST,
      area("c", box(1, 1, 2, 2), Effective="2031-01-01")],
     ["sos, from 2031-01-01T00:00:00Z: a -> c"]),
])
def test_areas(old, new, areas, changes):
    assert area_changes(write(old, WEST, EAST), write(new, *areas)) == changes


def test_file_order_matters_between_equal_areas(old, new):
    twin = area("b", box(1, 1, 2, 2))
    assert area_changes(write(old, WEST, twin), write(new, twin, WEST)) == ["sos: a -> b"]


def test_a_fallback_area_that_shows_through_one_small_gap(old, new):
    tiles = [area("a", box(x, y, x + 1, y + 1 - (x == y == 5) / 1000))
             for x in range(1, 11) for y in range(1, 11)]
    assert area_changes(write(old, *tiles, area("b", box(1, 1, 11, 11))),
                        write(new, *tiles, area("c", box(1, 1, 11, 11)))) == ["sos: b -> c"]


def test_the_ground_agrees_with_geos(old, new):
    generator = random.Random(3)
    world = Point(0.5, 0.5).buffer(2)
    ground = []
    for folder in (old, new):
        shapes = sorted((Point(generator.random(), generator.random()).buffer(
            generator.uniform(0.05, 0.3), 2) for _ in range(12)), key=lambda it: it.area)
        psaps, left, served = generator.choices("abc", k=12), world, []
        write(folder, *(area(psap, list(it.exterior.coords)) for psap, it in zip(psaps, shapes)))
        for psap, it in zip(psaps, shapes):
            served.append((psap, it & left))
            left -= it
        ground.append([*served, ("(no match)", left)])
    expected, found = collections.Counter(), collections.Counter()
    for before, a in ground[0]:
        for after, b in ground[1]:
            if before != after:
                expected[before, after] += (a & b).area * SQUARE_DEGREE
    for size, unit, *psaps in re.findall(r"area: (\S+) (k?)m2 .*: (.*) -> (.*)",
                                         "\n".join(diff(old, new))):
        found[tuple(psaps)] += float(size) / (1 if unit else 1e6)
    assert len(found) > 8
    assert dict(found) == pytest.approx(dict(+expected), rel=0.01, abs=0.5)


def test_targets_are_reported_once(old, new):
    write(old, WEST, EAST, cells=CELLS + "1,1,1,1,a,,,\n")
    write(new, WEST, EAST, cells=CELLS + "1,1,1,1,a,,,\n", psaps="psap,uri,ibcf\n"
          "a,tel:+12025550100,\na,sip:a@psap.test,\nb,sip:b@psap.test,yes\nc,sip:c@psap.test,\n")
    assert diff(old, new) == [
        "targets: a: sip:a@psap.test -> tel:+12025550100, sip:a@psap.test",
        "targets: b: sip:b@psap.test -> sip:b@psap.test via IBCF",
        "Would route differently: 2 target lists"]


def test_a_renamed_psap_is_only_a_note(old, new):
    write(old, WEST)
    write(new, area("z", box(1, 1, 2, 2)), psaps=PSAPS.replace("\na,", "\nz,"))
    note, *rest = diff(old, new)
    assert note.startswith('note: PSAP "a" is gone') and rest == UNCHANGED


def test_cells_are_compared_with_their_fallbacks(old, new):
    write(old, cells=CELLS + "1,1,1,1,a,,,\n1,1,1,2,b,,,\n1,1,1,,a,,,\n1,1,2,,a,,,\n")
    write(new, cells=CELLS + "1,1,1,,a,,,\n1,1,1,3,c,sos.fire,,\n")
    assert diff(old, new)[:-1] == [
        f"cell: 001-01 area 1 cell 2, {SOS}: b -> a",
        f"cell: 001-01 area 1 cell 3, {SOS}.fire: a -> c",
        f"cell: 001-01 area 2 any other cell, {SOS}: a -> (no match)"]


def test_civic_rules(old, new):
    header = "country,a1,a3,pc,psap\nDE,,,,a\nDE,Nord,,,b\n"
    write(old, civic=header + "DE,Nord,Köln,,c\nDE,Süd,,,a\nDE,Nord,Ulm,,c\nDE,,,12345,a\n")
    write(new, civic=header + "de,NORD,KÖLN,,c\n")
    assert diff(old, new)[:-1] == [f"civic: country=de A1=nord PC=12345, {SOS}: a -> b",
                                   f"civic: country=de A1=nord A3=ulm, {SOS}: c -> b"]


def test_numbers_are_compared_with_the_built_in_table(old, new):
    write(old, numbers="country,number,service\nDE,110,sos.police\nDE,555,sos\n")
    write(new, numbers="country,number,service\nDE,911,none\nAT,555,sos.gas\n")
    assert diff(old, new)[:-1] == [f"number: AT 555: (ordinary) -> {SOS}.gas",
                                   f"number: DE 555: {SOS} -> (ordinary)",
                                   f"number: DE 911: {SOS} -> (ordinary)"]


def test_a_bad_folder_is_named(old, new):
    done = run("diff", write(old, WEST), write(new, area("nobody", box(1, 1, 2, 2))), status=1)
    assert f"{new} has errors" in done.stderr and not done.stdout
