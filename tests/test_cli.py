import os
import shutil
import subprocess
import sys

import pytest

import atplanner
from support.books import ROOT, WEEK, command, folder


def test_the_example_is_written_solved_and_left_unchanged(tmp_path):
    assert command("example", tmp_path / "in")[0] == 0
    before = {path: path.read_bytes() for path in (tmp_path / "in").iterdir()}
    status, result = command("routes", tmp_path / "in", "--json", "--out", tmp_path / "out")
    assert (status, result["status"], result["postponed"], result["warnings"]) == (
        0,
        "optimal",
        [],
        [],
    )
    assert (tmp_path / "out" / "map.png").read_bytes().startswith(b"\x89PNG")
    assert before == {path: path.read_bytes() for path in (tmp_path / "in").iterdir()}


def test_the_example_never_overwrites_a_file(tmp_path):
    folder(tmp_path, WEEK)
    assert command("example", tmp_path)[0] == 2
    assert (tmp_path / "Vehicles.csv").read_text() == WEEK["Vehicles"]


def test_bad_input_names_its_cell(tmp_path):
    status, result = command(
        "routes", folder(tmp_path, WEEK, Vehicles="Capacity\n5\nbig"), "--json"
    )
    (error,) = result["errors"]
    assert (status, error["sheet"], error["row"], error["column"]) == (2, "Vehicles", 3, "Capacity")


@pytest.mark.parametrize(
    "words", [["routes", "nowhere"], ["routes", ".", "--seconds", "0"], ["fly"]]
)
def test_a_bad_command_still_answers_in_json(words):
    status, result = command(*words, "--json")
    assert (status, len(result["errors"])) == (2, 1)


def test_no_plan_in_time_is_status_3(tmp_path):
    assert (
        command("routes", folder(tmp_path, WEEK), "--method", "milp", "--seconds", "1e-9")[0] == 3
    )


def test_the_public_interface_is_the_documented_one():
    documented = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert [name for name in atplanner.__all__ if f"`{name}" not in documented] == []


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_engine_installs_from_git_and_runs_outside_the_checkout(tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "dist", "__pycache__"))
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@localhost"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-verify", "-m", "All"]):
        subprocess.run([*git, *words], check=True)
    pip = [sys.executable, "-m", "pip", "--isolated", "install", "-q", "--no-index", "--no-deps"]
    url = f"git+{source.as_uri()}"
    subprocess.run([*pip, "--no-build-isolation", "--target", target, url], check=True)
    shutil.rmtree(source)
    for words in (["example", "week"], ["routes", "week"]):
        done = subprocess.run(
            [
                sys.executable,
                next(target.glob("*/atplanner.exe"), target / "bin/atplanner"),
                *words,
            ],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(target)},
            capture_output=True,
            text=True,
        )
    assert done.stdout.startswith("This is the best possible plan.")
