"""Start-up checks, reloads, and the RPC commands on the data."""
import pytest

from harness import bodies
from harness.address import ECSCF, HANDSET, PSAP
from harness.datasets import write_national
from harness.ecscf import DATA, EAST, PSAPS, PSTN_NUMBER, URIS, Rig, squares
from harness.kamailio import RpcError, StartupError
from harness.paths import CFG
from harness.process import wait_until

BAD_CELLS = {"cells.csv": "mcc,net,area,cell,psap\n1,1,1,101,east\n1,1,1,102,esat\n"}


@pytest.mark.parametrize("name, parameters", [
    ("default_psap", {"default_psap": None}),
    ("default_psap", {"default_psap": "nobody"}),
    ("default_psap", {"default_psap": PSTN_NUMBER, "bgcf_uri": None, "ibcf_uri": None}),
    ("test_psap", {"test_calls": 1}),
    ("always_ibcf", {"always_ibcf": 1, "ibcf_uri": None}),
    *[(name, {name: value}) for name, value in [
        ("data_dir", "/nonexistent"), ("psap_timeout", 0), ("psap_deadline", 10 ** 7),
        ("lookup_timeout", 0), ("bgcf_uri", "tel:1"), ("ibcf_uri", "sip:a b"), ("lrf_uri", "lrf"),
        ("orig_ioi", 'a"b'), ("location_order", "cell,guess"), ("session_expires", 89),
        ("imei_callback_prefix", "+1"), ("route_secret", "short"), ("test_calls", 2)]],
])
def test_a_bad_parameter_stops_the_start_and_is_named(net, name, parameters):
    with pytest.raises(StartupError, match=f"parameter {name}: "):
        Rig(net, **parameters)


@pytest.mark.parametrize("options", [[], ["-A", "WITH_ECSF"]])
def test_a_node_with_no_role_does_not_start(net, options):
    with pytest.raises(StartupError, match="choose-a-role"):
        net.kamailio("node", CFG / "kamailio.cfg", options, {"kamailio-local.cfg": ""})


def test_bad_data_stops_the_start(net):
    with pytest.raises(StartupError, match='cells.csv:3: unknown PSAP "esat"'):
        Rig(net, BAD_CELLS)


def test_a_node_can_start_without_its_data_and_raise_the_alarm(net):
    rig = Rig(net, BAD_CELLS, start_without_data=1, default_psap=URIS["national"])
    assert rig.counter("data_alarm") == 1
    rig["national"].expect("INVITE", rig.call(EAST))
    (rig.data_dir / "cells.csv").unlink()
    rig.node.rpc("ims_emergency.reload")
    assert rig.counter("data_alarm") == 0
    rig["east"].expect("INVITE", rig.call(EAST))


def test_a_node_needs_no_data(net):
    rig = Rig(net, data_dir=None, default_psap=URIS["national"])
    rig["national"].expect("INVITE", rig.call(EAST))
    with pytest.raises(RpcError, match="data_dir is not set"):
        rig.node.rpc("ims_emergency.reload")


@pytest.mark.parametrize("files, message", [
    (BAD_CELLS, "cells.csv:3: unknown PSAP"),
    ({"areas.geojson": squares("west")[:-20]}, "areas.geojson"),
    ({"psaps.csv": PSAPS.replace("national,", "renamed,")}, "parameter default_psap")],
    ids=["unknown-psap", "truncated", "default-gone"])
def test_a_failed_reload_keeps_the_old_data(net, files, message):
    rig = Rig(net)
    before = rig.node.rpc("ims_emergency.status")
    assert (before["areas"], before["psaps"], before["last_error"]) == (4, 5, "")
    for name, text in files.items():
        (rig.data_dir / name).write_text(text)
    with pytest.raises(RpcError, match=message):
        rig.node.rpc("ims_emergency.reload")
    after = rig.node.rpc("ims_emergency.status")
    assert message in after["last_error"] and {**after, "last_error": ""} == before
    assert (rig.counter("reload_failures"), rig.counter("data_alarm")) == (1, 1)
    rig["east"].expect("INVITE", rig.call(EAST))


def test_a_reload_that_loses_every_area_raises_the_alarm_once(net):
    rig = Rig(net)
    (rig.data_dir / "areas.geojson").rename(rig.data_dir / "areas.json")
    assert "no areas, and the old had 4" in rig.node.rpc("ims_emergency.reload")["last_error"]
    assert rig.counter("data_alarm") == 1
    rig["national"].expect("INVITE", rig.call(EAST))
    rig.node.rpc("ims_emergency.reload")
    assert rig.counter("data_alarm") == 0


def test_too_little_memory_names_the_size_that_does(net):
    folder = net.folder("national")
    write_national(folder, PSAP, 0.25)
    parameters = {"data_dir": folder, "default_psap": PSAP.uri}
    with pytest.raises(StartupError, match=r"start Kamailio with -m \d+") as refusal:
        net.node("ecscf", ECSCF, parameters, options=["-m", "8"])
    size = str(refusal.value).rpartition("-m ")[2].split()[0]
    node = net.node("ecscf", ECSCF, parameters, options=["-m", size])
    assert node.rpc("ims_emergency.reload")["generation"] == 2


def test_a_reload_short_of_memory_counts_what_other_modules_hold(net):
    folder = net.folder("data", {"cells.csv": f"mcc,net,psap\n1,1,{PSAP.uri}\n"})
    parameters = {"data_dir": folder, "default_psap": PSAP.uri}
    # Its empty slots take 96 MB.
    hog = 'loadmodule "htable.so"\n' + "".join(
        f'modparam("htable", "htable", "t{size}=>size={size};")\n' for size in (20, 21))
    node = net.node("ecscf", ECSCF, parameters, hog, ["-m", "108"])
    write_national(folder, PSAP, 0.2)
    with pytest.raises(RpcError, match=r"start Kamailio with -m \d+") as refusal:
        node.rpc("ims_emergency.reload")
    assert node.rpc("ims_emergency.status")["cells"] == 1
    size = str(refusal.value).rpartition("-m ")[2].split()[0]
    node.stop()
    node = net.node("ecscf", ECSCF, parameters, hog, ["-m", size])
    assert node.rpc("ims_emergency.reload")["generation"] == 2


def test_a_dry_run_explains_its_answer(net):
    rig = Rig(net, {"cells.csv": "mcc,net,area,cell,psap\n1,1,1,101,east\n"})
    by_point = rig.node.rpc("ims_emergency.route", "at", "50.5,8.5", "service", "sos.fire")
    assert (by_point["service"], by_point["source"]) == ("urn:service:sos.fire", "geodetic")
    assert [target["uri"] for target in by_point["targets"]] == [
        URIS["west"], URIS["west2"], URIS["national"]]
    by_cell = rig.node.rpc(
        "ims_emergency.route", "pidf", bodies.pidf(bodies.point(10, 10)).decode(),
        "access", "3GPP-E-UTRAN;utran-cell-id-3gpp=0010100010000065")
    assert (by_cell["source"], by_cell["targets"][0]["psap"]) == ("cell", "east")
    explanation = "\n".join(by_cell["explanation"])
    assert "geodetic" in explanation and "east" in explanation
    for arguments in (["at", "95,8"], ["at"], ["near", "here"], ["service", "counseling"]):
        with pytest.raises(RpcError):
            rig.node.rpc("ims_emergency.route", *arguments)
    assert rig.counter("ecscf_calls") == 0


def test_200_reloads_under_traffic_lose_no_call_and_leak_nothing(net):
    data_dir = net.folder("data", {**DATA, "psaps.csv": PSAPS.replace(URIS["east"], PSAP.uri)})
    # On a loaded machine SIPp can be silent for longer than the default psap_timeout.
    node = net.node("ecscf", ECSCF, {
        "data_dir": data_dir, "default_psap": "national", "psap_timeout": 30000})
    net.sipp("psap_answer.xml", PSAP, calls=None, trace=False)

    def module_bytes():
        return node.rpc("mod.stats", "ims_emergency", "shm")[1]["Total"]

    baseline = module_bytes()
    handset = net.sipp("handset_call_located.xml", HANDSET, ECSCF, calls=400,
                       rows=[(50.5, 9.5)], trace=False, options=["-r", 200, "-l", 40])
    for round_ in range(200):
        wait_until(lambda: node.statistics()["ecscf_calls"] > round_, "more calls")
        (data_dir / "cells.csv").write_text(BAD_CELLS["cells.csv"] if round_ % 3 == 0 else "")
        if round_ % 3:
            (data_dir / "cells.csv").unlink()
            node.rpc("ims_emergency.reload")
        else:
            with pytest.raises(RpcError):
                node.rpc("ims_emergency.reload")
    handset.finish()
    counters = node.statistics()
    assert (counters["reloads"], counters["reload_failures"]) == (133, 67)
    assert (counters["ecscf_answered"], counters["ecscf_source_geodetic"]) == (400, 400)
    # The allocator may round a block up. One leaked block a reload would be four times this.
    wait_until(lambda: module_bytes() <= baseline + 512, "the memory to come back")
