import itertools
import os
import pty
import random
import re
import signal
import subprocess
import time

import pytest
from shapely.geometry import LinearRing, Point, Polygon, shape

from cli.support import area, box, islands, run, write
from harness.datasets import county_features, write_counties, write_national
from harness.paths import COMMAND, EXAMPLE_DATA

SQUARE = box(1, 1, 2, 2)
SQUARE_METRE = 1e-10  # in square degrees, roughly


def warnings(folder, *options):
    return re.findall(r"^warning: (.*)", run("check", folder, *options).stdout, re.M)


def features_with(pattern, lines):
    return {int(found[1]) - 1 for line in lines
            if (found := re.match(rf"\S+ feature (\d+).*: (?:{pattern})", line))}


def overlapping_pairs(lines):
    return {(int(found[2]) - 1, int(found[1]) - 1) for line in lines
            if (found := re.match(r"\S+ feature (\d+).*partly overlaps \S+ feature (\d+)", line))}


def test_the_example_data_is_clean():
    contents, memory, verdict = run(
        "check", EXAMPLE_DATA, "--default-psap", "national").stdout.splitlines()
    assert contents.startswith("Contents: 7 PSAPs with 9 targets, 6 areas")
    assert re.fullmatch(r"Shared memory: 0.1 MB, and 0.1 MB during a reload; .* -m \d+ .*", memory)
    assert verdict == f"{EXAMPLE_DATA}: no errors"


def test_one_run_finds_every_problem(tmp_path):
    write(tmp_path, area("nobody", SQUARE), area("a", SQUARE), area("b", box(1.5, 1, 3, 2)),
          cells="mcc,net,area,cell,lon,lat\n1,1,x,1,1,1\n1,1,1,2,9,9\n",
          civic="country,psap\nDE,a\nDE,b\n")
    *problems, verdict = run("check", tmp_path, status=1).stdout.splitlines()
    assert [re.match(r"\w+: \S+( feature \d)?", line)[0] for line in problems] == [
        "error: areas.geojson: feature 1", "error: cells.csv:2:", "error: civic.csv:3:",
        "warning: areas.geojson: feature 3", "warning: cells.csv:3:"]
    assert verdict.endswith("3 errors, 2 warnings; the module would not load it")


def test_a_missing_folder(tmp_path):
    assert "cannot open the folder" in run("check", tmp_path / "none", status=1).stdout


@pytest.mark.parametrize("rings, flaw", [
    ([[[1, 1], [3, 3], [3, 1], [1, 3], [1, 1]]], "a ring crosses itself at 2.000000,2.000000"),
    ([[[1, 1], [3, 1], [3, 3], [2, 1], [1, 3], [1, 1]]], "touches itself at 1.000000,2.000000"),
    ([[[1, 1], [4, 1], [3, 1], [3, 3], [1, 1]]], "a ring touches itself"),
    ([SQUARE, box(3, 3, 4, 4)], "a hole lies outside its shell"),
    ([SQUARE, box(1.5, 1.2, 3, 1.8)], "a hole crosses another ring"),
    ([SQUARE, box(1, 1.2, 1.5, 1.8)], "a hole runs along another ring"),
    ([box(1, 1, 9, 9), box(2, 2, 8, 8), box(3, 3, 4, 4)], "a hole lies in another hole"),
    ([box(1, 1, 9, 9), box(2, 2, 3, 3), box(3, 3, 4, 4), [[1, 5], [2, 5], [2, 6], [1, 5]]], None),
])
def test_rings(tmp_path, rings, flaw):
    assert Polygon(rings[0], rings[1:]).is_valid == (flaw is None)
    write(tmp_path, area("a", *rings, name="Nord"))
    found = [line for line in warnings(tmp_path) if " at " in line]
    assert len(found) == (flaw is not None)
    assert all(it.startswith("areas.geojson: feature 1 (Nord): ") and flaw in it for it in found)


def test_random_rings_agree_with_geos(tmp_path):
    """On a coarse grid, so that edges often touch and run along each other."""
    generator = random.Random(1)
    rings = [[[index % 40 * 2 + generator.randint(0, 4) / 4, index // 40 * 2
               + generator.randint(1, 5) / 4] for _ in range(generator.randint(4, 7))]
             for index in range(1000)]
    found = warnings(write(tmp_path, *(area("a", ring + ring[:1]) for ring in rings)))
    flawed = {index for index, ring in enumerate(rings) if not Polygon(ring).is_valid}
    assert 100 < len(flawed) < 900
    assert features_with("a ring|ring 1 encloses nothing", found) == flawed


@pytest.mark.parametrize("other, problem", [
    (area("b", box(2, 1, 3, 2)), None),
    (area("b", box(1.999999, 0, 3, 3)), None),
    (area("b", [[0, 1.999999], [3, 2], [3, 3], [0, 3], [0, 1.999999]]), None),
    (area("b", box(1.2, 1.2, 1.4, 1.4)), None),
    (area("b", box(1, 1, 1.5, 2)), None),
    (area("b", box(0, 0, 3, 3), SQUARE), None),
    (area("b", box(1.5, 1, 3, 2), service="sos.fire"), None),
    (area("b", SQUARE, Effective="2040-01-01"), None),
    (area("b", SQUARE, Expire="2020-01-01"), None),
    (area("b", SQUARE, Effective="2039-01-01"), "is the same area as"),
    (area("b", SQUARE[::-1]), "is the same area as areas.geojson: feature 1: .* PSAP a"),
    (area("b", box(1.5, 1, 3, 2)), r"partly overlaps .* 6180.\d km2 around 1.\d+,1.75.* PSAP a"),
    (area("b", box(1.9999, 1.9999, 2.5, 2.5)), r"partly overlaps .* 1[12]\d m2 .* PSAP b"),
    (area("b", box(0, 1.4, 3, 1.6)), "partly overlaps"),
    (area("b", box(0, 0, 3, 3), box(1.4, 1.4, 1.6, 1.6)), "partly overlaps"),
    (islands("b", box(1.2, 1.2, 1.4, 1.4), box(5, 5, 6, 6)), "partly overlaps"),
    (islands("b", box(5, 5, 6, 6), box(5.5, 5.5, 7, 7)), "two of its polygons overlap"),
])
def test_overlaps(tmp_path, other, problem):
    write(tmp_path, area("a", SQUARE, Expire="2040-01-01"), other)
    found = warnings(tmp_path, "--time", "2030-01-01")
    assert len(found) == (problem is not None)
    assert all(re.match(f"areas.geojson: feature 2: .*{problem}", line) for line in found)


def test_an_overlap_across_the_antimeridian(tmp_path):
    write(tmp_path, area("a", box(179, 1, -179, 2)), area("b", box(-179.5, 1, -170, 2)))
    assert re.search(r"partly overlaps .* around 1\.\d+,-179\.25", warnings(tmp_path)[-1])


def test_random_overlaps_agree_with_geos(tmp_path):
    generator = random.Random(2)
    shapes = [Point(generator.uniform(1, 2), generator.uniform(1, 2)).buffer(
        generator.uniform(0.01, 0.15), generator.randint(1, 3)) for _ in range(80)]
    found = overlapping_pairs(warnings(
        write(tmp_path, *(area("a", list(it.exterior.coords)) for it in shapes))))
    assert len(found) > 100
    assert found == {(i, k) for (i, a), (k, b) in itertools.combinations(enumerate(shapes), 2)
                     if a.overlaps(b)}


def test_cells_and_lines_in_no_area(tmp_path):
    write(tmp_path, area("a", box(10, 50, 11, 51)), area("b", SQUARE, service="sos.fire"),
          cells="mcc,net,area,cell,psap,service,lon,lat,range\n1,1,1,9,,,50.5,10.5,\n"
          "1,1,1,2,,,1.5,1.5,\n1,1,1,3,,sos.fire,1.5,1.5,\n1,1,1,4,a,,30,30,\n"
          "1,1,1,5,,,10.5,51.02,5000\n1,1,1,6,,,10.5,51.002,\n",
          lines="id,lon,lat\nport1,10.5,50.5\nport2,30,31\n")
    nowhere = "falls in no area for urn:service:sos"
    assert warnings(tmp_path) == [
        f"cells.csv:2: 001-01 area 1 cell 9 at 10.500000,50.500000 {nowhere}; "
        "are lon and lat swapped?",
        f"cells.csv:3: 001-01 area 1 cell 2 at 1.500000,1.500000 {nowhere}",
        f"lines.csv:3: port2 at 31.000000,30.000000 {nowhere}"]
    assert "cells.csv:7:" in warnings(tmp_path, "--area-gap", "0")[2]


def test_positions_without_any_area_are_one_warning(tmp_path):
    write(tmp_path, lines="id,lon,lat\nport1,1,1\nport2,2,2\n")
    assert warnings(tmp_path) == [
        "lines.csv: no area is loaded, so 2 rows with a position and no psap cannot route"]


def test_strict_fails_on_warnings_but_not_on_notes(tmp_path):
    write(tmp_path, area("a", SQUARE))
    assert "note: " in run("check", tmp_path, "--strict").stdout
    (tmp_path / "areas.geojson").rename(tmp_path / "areas.json")
    assert "not read" in run("check", tmp_path, "--strict", status=1).stdout


def test_notes(tmp_path):
    write(tmp_path, area("a", SQUARE, Expire="2020-01-01"), civic="country,psap\nDE,b\n")
    assert run("check", tmp_path).stdout.splitlines()[:2] == [
        "note: areas.geojson: feature 1: it expired at 2020-01-01T00:00:00Z",
        'note: psaps.csv: PSAP "c" is unused, unless it is default_psap or test_psap']
    assert '"d" is no' in run("check", tmp_path, "--default-psap", "d", status=1).stdout


def check_slowly(folder, stderr):
    """Pauses the command again and again, so that the load is long on any machine."""
    with subprocess.Popen([COMMAND, "check", folder], stdout=subprocess.PIPE,
                          stderr=stderr) as process:
        for _ in range(4):
            time.sleep(0.015)
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.35)
            process.send_signal(signal.SIGCONT)
        out, errors = process.communicate()
    assert out.endswith(b"no errors\n") and b"%" not in out
    return errors


def test_progress_shows_only_at_a_terminal(tmp_path):
    write_national(tmp_path, "psap.test", scale=0.1)
    assert check_slowly(tmp_path, subprocess.PIPE) == b""
    screen, terminal = pty.openpty()
    check_slowly(tmp_path, terminal)
    os.set_blocking(screen, False)
    shown = os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert re.search(rb"\r[\w. ]+ \d+%", shown) and shown.endswith(b"\r\033[K")


@pytest.mark.corpus
def test_the_counties_agree_with_geos(tmp_path):
    write_counties(tmp_path, "psap.test")
    found = warnings(tmp_path)
    shapes = [shape(feature["geometry"]) for feature in county_features()]
    invalid = {index for index, it in enumerate(shapes) if not it.is_valid}
    assert features_with("a ring|a hole|ring|two of", found) == invalid
    assert features_with("a ring", found) == {
        index for index in invalid for part in getattr(shapes[index], "geoms", [shapes[index]])
        for ring in [part.exterior, *part.interiors]
        if ring.convex_hull.area and not LinearRing(ring).is_simple}
    boxes = [(index, *it.bounds) for index, it in enumerate(shapes) if index not in invalid]
    neighbours = [(a[0], b[0]) for a, b in itertools.combinations(boxes, 2)
                  if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]]
    assert {pair for pair in overlapping_pairs(found) if not invalid & set(pair)} == {
        (i, k) for i, k in neighbours
        if shapes[i].overlaps(shapes[k]) and (shapes[i] & shapes[k]).area > SQUARE_METRE}
