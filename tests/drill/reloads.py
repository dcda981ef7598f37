"""Good and broken data is reloaded under traffic."""
import itertools
import re
from typing import Mapping

from harness.address import PSAP
from harness.datasets import write_national
from harness.ecscf import squares
from harness.kamailio import Kamailio, RpcError

from .stage import DATA, DrillFailed, Stage, total
from .traffic import EVERYDAY


def version(west: str, cell: str, padding: Mapping[str, str]) -> dict[str, str]:
    return {**DATA, **padding, "areas.geojson": squares(west),
            "cells.csv": DATA["cells.csv"].replace("east", cell) + padding["cells.csv"],
            "psaps.csv": DATA["psaps.csv"] + padding["psaps.csv"]}


def breakages(files: Mapping[str, str]) -> list[tuple[dict[str, str], str]]:
    """Each with the file that the error has to name. What is sound in them routes differently."""
    return [({**files, name: text}, name) for name, text in [
        ("far.geojson", files["far.geojson"][:-100]),
        ("cells.csv", files["cells.csv"] + "262,1,1,2,no-such-psap\n"),
        ("civic.csv", 'country,a3,psap\nDE,"Oststadt,east\n'),
        ("areas.geojson", "")]]


def far_away(stage: Stage) -> dict[str, str]:
    """Enough data that calls arrive during a load: the generated country, south of the equator."""
    folder = stage.net.folder("national")
    write_national(folder, PSAP, 0.02 if stage.is_short else 0.25)
    return {"far.geojson": re.sub(r",(?=\d)", ",-", (folder / "areas.geojson").read_text()),
            "psaps.csv": (folder / "psaps.csv").read_text().partition("\n")[2],
            "cells.csv": "".join(f"1,1,1,{cell},p0\n" for cell in range(20000))}


def reload(stage: Stage, node: Kamailio, files: Mapping[str, str]) -> str:
    """Returns the error, if there is one."""
    for name, text in files.items():
        (stage.data_dir / name).write_text(text)
    try:
        node.rpc("ims_emergency.reload")
    except RpcError as error:
        return str(error)
    return ""


def reloads(stage: Stage) -> None:
    """Two versions send the same calls to different PSAPs. Only a call that is open during a
    good reload may follow either."""
    def expect(*versions: tuple[str, str]) -> None:
        stage.expect("position", targets={west for west, _ in versions})
        for kind in "cell", "number", "message":
            stage.expect(kind, targets={cell for _, cell in versions})

    padding = far_away(stage)
    node = stage.start_ecscfs()[0]
    stage.start_pcscf()
    stage.offer(*EVERYDAY)
    stage.carry()
    versions = itertools.cycle([("west", "east"), ("north", "west")])
    old = next(versions)
    for turn in range(4 if stage.is_short else 20):
        new = next(versions)
        files = version(*new, padding)
        broken, culprit = breakages(files)[turn % 4]
        if culprit not in (error := reload(stage, node, broken)):
            raise DrillFailed(f"a broken {culprit} gave {error or 'no error'}")
        stage.carry(0.4)
        expect(old, new)
        if error := reload(stage, node, files):
            raise DrillFailed(f"good data gave {error}")
        expect(new)
        stage.carry(0.4)
        old = new
    stage.prove(total([node], "reloads"), "reloads")
    stage.prove(total([node], "reload_failures"), "refused")
