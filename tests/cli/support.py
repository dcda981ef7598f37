"""Runs the command's sanitizer build, and writes small data folders."""
import json
import os
import subprocess

from harness.paths import BUILD

SANITIZED = BUILD / "asan" / "ims-emergency"
# A sanitizer's own exit status must not pass for "bad data".
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "exitcode=70", "UBSAN_OPTIONS": "exitcode=70"}
PSAPS = "psap,uri\n" + "".join(f"{name},sip:{name}@psap.test\n" for name in "abc")


def run(*arguments, status=0, stdin=""):
    done = subprocess.run([SANITIZED, *map(str, arguments)], input=stdin, capture_output=True,
                          encoding="utf-8", env=ENVIRONMENT, timeout=120)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def area(psap, *rings, **properties):
    return {"type": "Feature", "properties": {"psap": psap, **properties},
            "geometry": {"type": "Polygon", "coordinates": rings}}


def islands(psap, *shells):
    return {**area(psap),
            "geometry": {"type": "MultiPolygon", "coordinates": [[shell] for shell in shells]}}


def write(folder, *areas, **tables):
    """tables are CSV files by name. The PSAPs a, b and c are there unless psaps is given."""
    folder.mkdir(exist_ok=True)
    if areas:
        (folder / "areas.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "features": areas}))
    for name, text in {"psaps": PSAPS, **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    return folder
