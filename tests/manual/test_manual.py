"""Keeps the manual true to the code."""
import re

import pytest

from harness.address import ECSCF
from harness.paths import CFG, ROOT
from harness.pcscf import dispatcher_list
from harness.registrar import SCHEMAS, sqlite_database, subscriber_database

MODULE = ROOT / "modules" / "ims_emergency"
DOC = MODULE / "doc"
EXPORTS = (MODULE / "ims_emergency_mod.c").read_text()
SOURCE = "".join(path.read_text() for path in MODULE.rglob("*.c"))


def section(page, title):
    return re.findall(rf"(?ms)^## {title}\n(.*?)(?=^## |\Z)", (DOC / page).read_text())[0]


def documented(title):
    """The names in the first column of a section's tables."""
    cells = re.findall(r"(?m)^\| (`.*?) \|", section("reference.md", title))
    return {name for cell in cells for name in re.findall(r"`([^`(]+)[^`]*`", cell)}


def first_block(page, title):
    return re.findall(r"(?s)```\n(.*?)```", section(page, title))[0]


@pytest.mark.parametrize("title, pattern, text", [
    ("Parameters", r'\{"(\w+)", PARAM_', EXPORTS),
    ("Functions", r'\{"(\w+)", [^\n]*\bw_', EXPORTS),
    ("RPC", r'\{"(ims_emergency\.\w+)"', EXPORTS),
    ("Event routes", r'"(emergency:(?!resumed)[\w-]+)"', SOURCE),
], ids=["parameters", "functions", "rpc", "events"])
def test_the_reference_lists_exactly_what_is_exported(title, pattern, text):
    assert documented(title) == set(re.findall(pattern, text))


def test_no_parameter_is_exported_twice_and_each_function_has_a_kemi_twin():
    parameters = re.findall(r'\{"(\w+)", PARAM_', EXPORTS)
    assert len(parameters) == len(set(parameters))
    assert documented("Functions") <= set(re.findall(r"KEMI\((\w+),", EXPORTS))


def test_the_reference_lists_every_variable():
    keys = re.findall(r'= KEY_PREFIX "(\w+)"', SOURCE)
    assert len(keys) >= 9 and set(keys) <= documented("Variables")


def test_the_reference_lists_exactly_the_statistics(net):
    node = net.node("ecscf", ECSCF, {"default_psap": "sip:127.0.0.60", "lost_url": "http://[::1]/"})
    exported = {re.sub(r"^(pcscf_refused|ecscf_service|ecscf_source)_.*", r"\1_", name)
                for name in node.statistics()}
    assert {name.partition("<")[0] for name in documented("Statistics")} == exported


@pytest.mark.parametrize("title, config", [("P-CSCF", "pcscf.cfg"), ("S-CSCF", "scscf.cfg")])
def test_the_integration_page_shows_every_line_that_the_lab_adds(title, config):
    added = re.findall(r"(?s)#!ifdef WITH_EMERGENCY\n(.*?)#!e",
                       (ROOT / "tests" / "lab" / config).read_text())
    shown = first_block("integration.md", title) + (DOC / "pcscf.md").read_text()
    assert len(added) >= 4
    assert set(map(str.strip, "".join(added).splitlines())) <= set(
        map(str.strip, shown.splitlines()))


@pytest.mark.parametrize("title", ["P-CSCF", "S-CSCF", "E-CSCF"])
def test_the_complete_node_starts_on_the_manuals_settings(net, title):
    local = first_block("node.md", title)
    for shown, real in {
        "/etc/kamailio/dispatcher.list": net.folder("set", {"a": dispatcher_list([ECSCF])}) / "a",
        "/var/lib/kamailio/subscribers.db": subscriber_database(net, []),
        "/var/lib/kamailio/emergency.db": sqlite_database(net, SCHEMAS / "sqlite.sql"),
    }.items():
        local = local.replace(shown, str(real))
    node = net.kamailio("node", CFG / "kamailio.cfg", ["-A", f"WITH_{title.replace('-', '')}"],
                        {"kamailio-local.cfg": local})
    assert not re.search("ERROR|CRITICAL", node.log)


def test_each_test_that_the_conformance_page_names_exists():
    named = re.findall(r"`(tests/[^`:]+)(?:::(\w+))?`", (DOC / "conformance.md").read_text())
    assert len(named) > 50
    for file, test in named:
        assert not test or f"def {test}(" in (ROOT / file).read_text()
        assert (ROOT / file).exists()


def test_links_lead_somewhere_and_the_readme_names_every_page():
    def anchors(page):
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"(?m)^#+ (.*)", page.read_text())}

    for page in [ROOT / "README.md", *DOC.glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, file)
        assert page.name in (ROOT / "README.md").read_text() or page.name == "README.md"
