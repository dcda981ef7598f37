"""The built-in table of numbers and MCCs."""
import os
import re
import subprocess
import sys

import phonenumbers
import pytest

from harness.paths import CORPUS, ROOT

TABLE = (ROOT / "modules/ims_emergency/engine/service/world_table.c").read_text()
NUMBERS = {(a + b, number): service for a, b, number, service in re.findall(
    r"EM_COUNTRY\('(.)', '(.)'\), \"(\d+)\", SOS\(\"\.?(.*)\"\)", TABLE)}
ANDROID_TYPES = {"POLICE": "police", "AMBULANCE": "ambulance", "FIRE": "fire",
                 "MARINE_GUARD": "marine", "MOUNTAIN_RESCUE": "mountain"}


@pytest.fixture(scope="module")
def generated():
    return subprocess.check_output([sys.executable, "-B", "-m", "world_table"], text=True,
                                   env={**os.environ, "PYTHONPATH": str(ROOT / "scripts")})


def test_the_table_is_what_the_generator_makes(generated):
    """From other versions of the packages, our own rows must be the same, and nearly all of
    the rest."""
    def sources(table):
        return table.partition("*/")[0]

    def labelled(table):
        return set(re.findall(r'.*SOS\("\..*', table))

    if sources(generated) == sources(TABLE):
        assert generated == TABLE
    else:
        assert labelled(generated) == labelled(TABLE)
        rows = set(TABLE.splitlines())
        assert len(rows & set(generated.splitlines())) > 0.8 * len(rows)


def test_the_generator_expands_patterns_as_libphonenumber_reads_them(generated):
    candidates = [f"{n:0{width}}" for width in (2, 3) for n in range(10 ** width)]
    for country in phonenumbers.SUPPORTED_SHORT_REGIONS:
        emergency = phonenumbers.PhoneMetadata.short_metadata_for_region(country).emergency
        pattern = re.compile(emergency and emergency.national_number_pattern or "none")
        for number in filter(pattern.fullmatch, candidates):
            assert f"'{country[0]}', '{country[1]}'), \"{number}\"" in generated


def test_every_country_with_numbers_has_an_mcc():
    codes = "".join(re.findall(r'\{\d{3}, "(\w+)"\}', TABLE))
    assert {country for country, _ in NUMBERS} - set(re.findall("..", codes)) == set()


@pytest.mark.corpus
def test_no_service_disagrees_with_androids_list():
    compared = {}
    for block in (CORPUS / "numbers/aosp-eccdata.txt").read_text().split("countries {")[1:]:
        country = re.search(r'iso_code: "(\w+)"', block)[1]
        for entry in block.split("eccs {")[1:]:
            key = country, re.search(r'phone_number: "(\d+)"', entry)[1]
            theirs = {ANDROID_TYPES[name] for name in re.findall(r"types: (\w+)", entry)
                      if name in ANDROID_TYPES}
            if NUMBERS.get(key) and theirs:
                compared[key] = {NUMBERS[key]}, theirs
    assert len(compared) > 150
    assert {key: pair for key, pair in compared.items() if pair[0] != pair[1]} == {}
