"""make install, make uninstall and make deb, each tried away from the checkout."""
import os
import subprocess
from pathlib import Path

from harness.address import ECSCF, HANDSET, Address
from harness.kamailio import Kamailio, module_path
from harness.paths import BUILD, ROOT

STOCK_MODULES = module_path().partition(":")[2]


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def make(*arguments):
    run("make", "-C", ROOT, "--assume-old=all", *arguments)


def route_a_call(net, root, prefix):
    """Uses only what is under root."""
    share = root / prefix / "share" / "ims-emergency"
    data = share / "cfg" / "example-data"
    assert "no errors" in run(root / prefix / "bin" / "ims-emergency", "check", data)
    folder = net.folder("node", {"kamailio-local.cfg": f"""
        listen=udp:{ECSCF}
        modparam("ims_emergency", "home_country", "DE")
        modparam("ims_emergency", "data_dir", "example-data")
        modparam("ims_emergency", "default_psap", "national")
    """})
    node = net.adopt(Kamailio("installed", folder, share / "cfg" / "kamailio.cfg", [
        "-A", "WITH_ECSCF"], modules=f"{root}{STOCK_MODULES}:{STOCK_MODULES}"))
    node.wait_until_ready()
    assert str(BUILD) not in Path(f"/proc/{node.pid}/maps").read_text()
    psap = net.sipp(share / "sipp" / "psap_answer.xml", Address("127.0.0.60", 15060))
    net.sipp(share / "sipp" / "handset_call_located.xml", HANDSET, ECSCF,
             rows=[(53.93, 11.3)]).finish()
    assert psap.finish().received("INVITE")[0].uris("Route")[0].startswith("sip:city@")


def test_install_and_uninstall(net):
    root = net.folder("root")
    make("install", f"DESTDIR={root}", "PREFIX=/opt/em")
    route_a_call(net, root, "opt/em")
    own_file = root / "opt/em/share/ims-emergency/cfg/kamailio-local.cfg"
    own_file.touch()
    make("uninstall", f"DESTDIR={root}", "PREFIX=/opt/em")
    assert [path for path in root.rglob("*") if path.is_file()] == [own_file]


def test_the_package(net):
    """scripts/test-in-debian sets INSTALLED_ROOT once apt has installed the package."""
    root = Path(os.environ.get("INSTALLED_ROOT") or net.folder("root"))
    if "INSTALLED_ROOT" not in os.environ:
        make("deb")
    (package,) = BUILD.glob("*.deb")
    version = run("dpkg-query", "-W", "-f", "${Version}", "kamailio")
    assert f"kamailio (= {version})" in run("dpkg-deb", "--field", package, "Depends")
    if "INSTALLED_ROOT" not in os.environ:
        run("dpkg-deb", "--extract", package, root)
    for name in ("ims-emergency/cfg/emergency_scscf.cfg", "ims-emergency/sql/postgres.sql",
                 "doc/ims-emergency/reference.md"):
        assert (root / "usr/share" / name).is_file()
    route_a_call(net, root, "usr")
