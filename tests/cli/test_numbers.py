from cli.support import run, write


def rows(*arguments):
    return [line.split(None, 3) for line in run("numbers", *arguments).stdout.splitlines()]


def test_a_folder_adds_overrides_and_removes(tmp_path):
    assert ["DE", "110", "urn:service:sos.police", "built-in"] in rows("--country", "de")
    write(tmp_path, numbers="country,number,service\n"
          "DE,110,none\nDE,112,sos.fire\nDE,124124,sos.marine\nAT,555,sos\n")
    assert rows(tmp_path, "--country", "DE") == [
        ["DE", "112", "urn:service:sos.fire", "numbers.csv"],
        ["DE", "124124", "urn:service:sos.marine", "numbers.csv"],
        ["DE", "911", "urn:service:sos", "built-in"]]


def test_the_first_country_wins_a_conflict():
    assert [row for row in rows("--country", "JP,NO") if row[1] == "110"] == [
        ["JP", "110", "urn:service:sos.police", "built-in"],
        ["NO", "110", "urn:service:sos.fire", "built-in (loses to urn:service:sos.police)"]]


def test_a_bad_folder_gives_no_list(tmp_path):
    write(tmp_path, numbers="country,number,service\nDE,11x,sos\n")
    done = run("numbers", tmp_path, "--country", "DE", status=1)
    assert "numbers.csv:2" in done.stderr and not done.stdout
