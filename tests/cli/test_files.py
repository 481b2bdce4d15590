"""What becomes of the user's files, and of output that cannot be written."""

import subprocess
import sys
from pathlib import Path

import pytest

import keelwise
from keelwise import cli

PLAN = "[plan]\nstart = 2030\nbudgets = [1e6]\n"


@pytest.mark.parametrize(("command", "name"), [("plan", "plan.xlsx"), ("report", "paper.html")])
def test_an_earlier_file_outlives_a_search_that_finds_nothing(run, write, coastal_ferry, command, name):
    case, earlier = write(coastal_ferry.read_text() + PLAN), write("the good one", name)
    ran = run(command, case, "--max", "frequency=1e-9", "-o", earlier, code=3)
    assert earlier.read_text() == "the good one"
    assert "is left as it was" in ran.stderr


def test_a_file_that_cannot_be_written_is_refused_before_the_search(coastal_ferry, tmp_path, monkeypatch):
    monkeypatch.setattr("keelwise.decide.assessment.assess", lambda *_: pytest.fail("it searched"))
    with pytest.raises(keelwise.InputError):
        keelwise.report(coastal_ferry, tmp_path / f"{'x' * 300}.html")


def test_text_too_long_for_a_cell_is_refused_and_not_cut(run, write, coastal_ferry, tmp_path):
    case = write(coastal_ferry.read_text().replace("Coastal ferry", "x" * 32_768))
    assert "32,767 characters" in run("export", case, "-o", tmp_path / "out.xlsx", code=2).stderr
    assert not (tmp_path / "out.xlsx").exists()


def test_a_blank_case_file_gets_its_spreadsheet(run, tmp_path):
    run("new", "--blank", tmp_path / "study.toml", "--spreadsheet")
    assert (tmp_path / "study.xlsx").exists()
    assert "study.xlsx#" in (tmp_path / "study.toml").read_text()


def test_the_lock_file_of_an_open_workbook_is_named_as_such(run, write):
    assert "lock file" in run("check", write("\x05Owner", "~$study.xlsx"), code=2).stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_has_its_own_message(coastal_ferry):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "keelwise", "evaluate", coastal_ferry, "--json"]
        ran = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (1, 1)
    assert "the disk is full" in ran.stderr


def test_ctrl_c_during_start_up_ends_with_one_word(monkeypatch, capsys):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    monkeypatch.setattr(cli, "_run", interrupted)
    with pytest.raises(SystemExit, match="130"):
        cli.main()
    assert capsys.readouterr().err == "Interrupted.\n"
