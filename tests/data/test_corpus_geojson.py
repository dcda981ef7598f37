"""Public GeoJSON files: as they are, and with a PSAP for each feature."""
import json
import shutil

import pytest

from harness.areas import POINT, Match, Shape, ask, write_features
from harness.paths import CORPUS

pytestmark = pytest.mark.corpus

NO_POLYGON = "skipped: it has no polygon"
NO_PSAP = "skipped: it has no property psap or ServiceURI"
# What is said of each feature.
READINGS = {
    **dict.fromkeys([
        "good-feature", "good-feature-with-id", "good-feature-with-string-id",
        "good-geometrycollection", "good-linestring", "good-multilinestring", "good-multipoint",
        "good-point", "good-point-3d", "nullgeometry", "nullproperties"], [NO_POLYGON]),
    **dict.fromkeys(["good-featurecollection-bbox", "good-featurecollection-bbox3d"],
                    [NO_POLYGON] * 2),
    **dict.fromkeys(["good-featurecollection", "good-featurecollection-extensions"],
                    [NO_POLYGON, NO_POLYGON, NO_PSAP]),
    **dict.fromkeys(["good-polygon", "issue82", "multipolygon"], [NO_PSAP]),
}
# The feature at the middle of the first square, near its edge, and in the second square.
PROBES = [Shape(POINT, 100.5, 0.5), Shape(POINT, 100.1, 0.5), Shape(POINT, 102.5, 2.5)]
HOLDERS = {"good-featurecollection": [3, 3, 0], "good-featurecollection-extensions": [3, 3, 0],
           "good-polygon": [1, 1, 0], "multipolygon": [0, 1, 1]}


def path_of(name):
    return CORPUS / "geojson" / f"{name}.geojson"


def write_with_psaps(folder, name):
    root = json.loads(path_of(name).read_text())
    features = root.get("features", [root if root["type"] == "Feature" else {"geometry": root}])
    write_features(folder, [{**each, "properties": {"psap": "tel:112"}} for each in features])


def test_every_file_has_a_reading():
    assert {path.stem for path in (CORPUS / "geojson").glob("*.geojson")} == set(READINGS)


@pytest.mark.parametrize("name", READINGS)
def test_as_it_is(name, tmp_path):
    shutil.copy(path_of(name), tmp_path)
    problems, matches = ask(tmp_path, PROBES)
    assert problems == [f"warning: {name}.geojson: feature {number}: {reading}"
                        for number, reading in enumerate(READINGS[name], 1)]
    assert matches == [Match(0, 0, 500)] * len(PROBES)


@pytest.mark.parametrize("name", [name for name in READINGS if name != "issue82"])
def test_with_psaps(name, tmp_path):
    write_with_psaps(tmp_path, name)
    problems, matches = ask(tmp_path, PROBES)
    assert len(problems) == READINGS[name].count(NO_POLYGON)
    assert [match.feature for match in matches] == HOLDERS.get(name, [0, 0, 0])


def test_positions_off_the_globe_are_refused_once_they_would_route(tmp_path):
    write_with_psaps(tmp_path, "issue82")
    (problem,), _ = ask(tmp_path)
    assert problem.startswith("error: areas.geojson: feature 1: longitude -149.9238349 and "
                              "latitude -107.2090145 are out of range")
