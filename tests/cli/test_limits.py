"""Data far past each limit, under a cap on memory and on CPU time. The caps catch runaway work;
they measure no speed. The command is the plain build, since sanitizers need more memory."""
import subprocess

import pytest

from harness.paths import COMMAND

MEGABYTES, CPU_SECONDS = 256, 10
FILLER_BYTES = 2 << 20
FEATURE = ('{"type":"Feature","properties":{"psap":"tel:1",@},'
           '"geometry":{"type":"Polygon","coordinates":[[[1,1],[2,1],[2,2],[1,1]]]}}')


def refusal(folder):
    result = subprocess.run(
        ["prlimit", f"--as={MEGABYTES << 20}", f"--cpu={CPU_SECONDS}", COMMAND,
         "check", folder], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert result.returncode == 1 and "out of memory" not in result.stdout
    return result.stdout


@pytest.mark.parametrize("file, text, filler, cause", [
    ("lines.csv", "id,psap\n@,tel:1\n", "x", "longer than 64 KB"),
    ("lines.csv", 'id,psap\n"@', "x\n", "longer than 64 KB"),
    ("lines.csv", "id,psap\n@", "x,tel:1" + "," * 300 + "x\n", "more than 256 fields"),
    ("lines.csv", "@id,psap\n", "title\n", "no header row"),
    ("lines.csv", "id,psap\n@", "x" * 200 + ",tel:1\n", "127 bytes"),
    ("lines.csv", "id,psap,service\n@", "x,tel:1,sos.s{}\n", "more than 256 services"),
    ("civic.csv", "country,a3,psap\n@", "DE," + "x" * 200 + ",tel:1\n", "127 bytes"),
    ("psaps.csv", "psap,uri\n@", "a,tel:{}\n", "8 targets"),
    ("psaps.csv", "psap,uri\n@", "a{},tel:" + "1" * 600 + "\n", "tel:111"),
    ("cells.csv", "mcc,net,area,cell,psap\n@", "262,1,1," + "9" * 99 + ",tel:1\n", "cell"),
    ("a.geojson", FEATURE.replace("@", '"x":@'), "[", "nested more than 64"),
    ("a.geojson", FEATURE.replace("@", '"service":"@"'), "x", "at most 511 bytes"),
], ids=lambda value: value[:20])
def test_a_file_past_a_limit_is_refused(tmp_path, file, text, filler, cause):
    count = FILLER_BYTES // len(filler)
    filling = "".join(map(filler.format, range(count))) if "{}" in filler else filler * count
    (tmp_path / file).write_text(text.replace("@", filling))
    assert any(file in line and cause in line for line in refusal(tmp_path).splitlines())


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    with (tmp_path / "cells.csv").open("wb") as sparse:
        sparse.truncate((1 << 30) + 1)
    assert "cells.csv: it is larger than" in refusal(tmp_path)
