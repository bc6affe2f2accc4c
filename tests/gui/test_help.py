"""The manual, and the validation of the installation."""

import json
import re
from datetime import date

from fatigue_core.estimation import families
from fatigue_core.models import MODELS
from fatigue_core.tables.writer import specimens_csv
from fatigue_gui.cli import main
from fatigue_resources import MANUAL
from tests.gui.driver import click_button
from tests.helpers import ROOT, example, pdf_text


def test_the_manual_lists_every_page_and_its_links_lead_somewhere():
    listed = set(re.findall(r"\(([\w-]+\.md)\)", (MANUAL / "README.md").read_text(encoding="utf-8")))
    assert listed == {page.name for page in MANUAL.glob("*.md")} - {"README.md"}
    assert {f"model-{name}.md" for name in MODELS} <= listed
    for page in (*MANUAL.glob("*.md"), ROOT / "README.md"):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_librarys_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results.csv").write_text(specimens_csv([example("20MnCr5")]), encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", (MANUAL / "library.md").read_text(encoding="utf-8"), re.DOTALL)[1], {})
    assert "518.9" in capsys.readouterr().out


def test_f1_opens_the_manual(user):
    user.press("F1")
    assert "five minutes" in user.window.menus.help.manual.page.toPlainText()


def test_validation_passes_and_saves_a_dated_record(user, pick_file, tmp_path):
    def save(dialog):
        user.wait_for_task(dialog)
        click_button(dialog, "Save record…")
        click_button(dialog, "Close")

    path = pick_file(tmp_path / "record.pdf")
    user.answering(save)
    user.window.menus.actions["validate"].trigger()
    for text in ("Passed: all", date.today().isoformat(), "58.43492", "Pascual and Meeker"):
        assert text in pdf_text(path)


def test_validation_fails_when_a_model_is_wrong(monkeypatch, capsys):
    monkeypatch.setattr(families.WEIBULL_ABOUT_MEDIAN, "_shift", 0.0)
    assert main(["validate", "--json"]) == 1
    failed = [each["what"] for each in map(json.loads, capsys.readouterr().out.splitlines()) if not each["passed"]]
    assert "Competing modes: sf, inclusion" in failed
    assert not any(what.startswith("Line") for what in failed)
