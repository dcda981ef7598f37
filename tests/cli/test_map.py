import itertools
import json
from html.parser import HTMLParser

from cli.support import area, box, run, write
from harness.paths import EXAMPLE_DATA


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.content = [], None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if not self.content and self.tags and self.tags[-1][1].get("id") == "content":
            self.content = json.loads(data)


def test_the_page_stands_alone(tmp_path):
    run("map", EXAMPLE_DATA, "-o", tmp_path / "map.html")
    text = (tmp_path / "map.html").read_text()
    page = Page(text)
    assert not [tag for tag, attributes in page.tags if {"src", "href"} & set(attributes)]
    assert "default-src 'none'" in text and "sourceMappingURL" not in text
    assert "latLngToLayerPoint" in text and ".leaflet-container" in text
    assert "Agafonkin" in page.content["licence"]
    assert str(EXAMPLE_DATA.parent) not in text


def test_it_holds_the_areas_and_each_cells_psap_for_each_service():
    content = Page(run("map", EXAMPLE_DATA, "-o", "-").stdout).content
    ids = {psap["key"]: psap["id"] for psap in content["psaps"]}
    assert content["services"] == ["urn:service:sos", "urn:service:sos.fire"]
    assert [ids[it["psap"]] for it in content["areas"]] == "west east south city fire sea".split()
    name, lon, lat, metres, *keys = content["cells"][0]
    assert (name, lon, lat, metres) == ("001-01 area 1 cell 101", 11302000, 53931000, 800)
    assert [ids[key] for key in keys] == ["city", "fire"]
    steps = content["areas"][3]["polygons"][0][0]
    city = json.loads((EXAMPLE_DATA / "areas.geojson").read_text())["features"][3]
    assert set(zip(itertools.accumulate(steps[::2]), itertools.accumulate(steps[1::2]))) == {
        (round(lon * 1e6), round(lat * 1e6)) for lon, lat in city["geometry"]["coordinates"][0]}


def test_names_stay_text(tmp_path):
    name = "</script><!--<img src=x> @page.js@ \"Süd\" & \\"
    write(tmp_path, area("a", box(1, 1, 2, 2), name=name), area("b", box(1, 1, 2, 2)))
    page = Page(run("map", tmp_path, "-o", "-").stdout)
    assert page.content["areas"][0]["name"] == name
    assert name in page.content["findings"][0]["text"]
    assert page.tags == Page(run("map", EXAMPLE_DATA, "-o", "-").stdout).tags


def test_a_folder_with_errors_is_drawn_with_its_problems(tmp_path):
    write(tmp_path, area("a", box(1, 1, 2, 2)), area("nobody", box(2, 1, 3, 2)),
          lines="id,lon,lat\nport1,5,6\n")
    done = run("map", tmp_path, "-o", "-", status=1)
    error, warning = Page(done.stdout).content["findings"]
    assert error["level"] == "error" and error["text"] in done.stderr
    assert (warning["level"], warning["lon"], warning["lat"]) == ("warning", 5e6, 6e6)


def test_failures(tmp_path):
    page = tmp_path / "map.html"
    page.write_text("earlier")
    assert "nothing to draw" in run("map", tmp_path / "none", "-o", page, status=1).stderr
    assert page.read_text() == "earlier"
    for path in (tmp_path / "none" / "map.html", "/dev/full"):
        assert f"{path}: cannot write" in run("map", EXAMPLE_DATA, "-o", path, status=1).stderr
