"""The catalogues that come with Gigacycle, and what does and does not change with the language."""

import importlib.util
import json
import os
import re
import subprocess
import sys

import pytest

from fatigue_core.data.catalogues import Catalogue
from fatigue_core.models import MODELS
from fatigue_gui.cli import main
from fatigue_gui.languages import find_language, first_known, language_names, user_folder
from fatigue_resources import LANGUAGES, STEEL_EXAMPLE
from tests.helpers import ROOT, pdf_text

ENGLISH_WORDS = re.compile(r"\b(the|and|of|with|is|are|at|for|fail|cycles|run-outs?|specimens?|series|stress)\b", re.I)
GERMAN_WORDS = re.compile(r"[äÄß„]|\d,\d|\b(der|die|das|und|mit|bei|für|Reihe|Proben?|Bruch)\b")
# Names and sources that every language writes alike.
NEUTRAL = re.compile(r"Gigacycle [\d.]+|Modell?: [a-z-]+|(Quelle|Source): .*|\d{4}-\d\d-\d\d")
CATALOGUES = sorted(LANGUAGES.glob("*.po"))


@pytest.fixture(scope="module")
def updater():
    spec = importlib.util.spec_from_file_location("update_languages", ROOT / "packaging" / "update_languages.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="module")
def messages(updater):
    return updater.source_messages()


@pytest.mark.parametrize("file", CATALOGUES, ids=lambda file: file.name)
def test_no_translation_is_broken_and_each_reads_as_gettext_tools_read_it(updater, file):
    catalogue = Catalogue.read(file.stem, [file])
    for english, forms in updater.translations_in(file).items():
        if any(forms):
            assert not updater.fault_of(english, forms), english
            assert (catalogue.ngettext(*english, 2) if english[1:] else catalogue.gettext(*english)) in forms[-2:]
            assert [each.count("&") for each in english[:1]] == [forms[0].count("&")], english


@pytest.mark.parametrize("file", [*CATALOGUES, LANGUAGES / "template.pot"], ids=lambda file: file.name)
def test_no_message_is_missing(updater, messages, file):
    found = updater.translations_in(file)
    missing = [each[0] for each in messages if each not in found or (file.suffix == ".po" and not all(found[each]))]
    assert not missing, "Run packaging/update_languages.py, and translate what it lists."


def test_the_updater_keeps_adds_and_drops_messages_and_lists_the_rest(updater, tmp_path, capsys):
    file, old, kept, added = tmp_path / "fr.po", ("Old",), ('A "{b}"\n',), ("{count} test", "{count} tests")
    updater.update(file, {old: ["a.py"], kept: ["a.py"]}, {updater.key_of(kept): ('Un "{b}"\n',)})
    messages = {kept: ["a.py"], added: ["a.py"], ("New {x}",): ["b.py"], ("Next",): ["b.py"]}
    additions = {updater.key_of(added): ("{count} essai", "{count} essais"), updater.key_of(("New {x}",)): ("N",)}
    capsys.readouterr()
    assert updater.update(file, messages, additions) == 2
    listing, french = capsys.readouterr().out, Catalogue.read("fr", [file])
    assert '"New {x}" (its fields differ)' in listing and '"Next"\n' in listing and "Old" not in file.read_text()
    assert (french.gettext(kept[0]), french.ngettext(*added, 3)) == ('Un "{b}"\n', "{count} essais")


@pytest.fixture(scope="module")
def windows():
    """By the window's language: the outputs of each model."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "tests.bilingual"]
    started = {
        code: subprocess.Popen([*command, code], cwd=ROOT, env=environment, stdout=subprocess.PIPE)
        for code in ("en", "de")
    }
    return {code: json.loads(process.communicate()[0]) for code, process in started.items()}


@pytest.mark.parametrize("model", MODELS)
def test_no_report_project_or_export_depends_on_the_windows_language(windows, model):
    for name, output in windows["en"][model].items():
        assert windows["de"][model][name] == output, name


@pytest.mark.parametrize("model", MODELS)
def test_a_report_holds_no_stray_text_of_the_windows_language(windows, model):
    german = [NEUTRAL.sub("", text) for text in windows["en"][model]["de"]]
    assert [text for text in german if ENGLISH_WORDS.search(text) or re.search(r"\d\.\d", text)] == []
    assert [text for text in windows["de"][model]["en"] if GERMAN_WORDS.search(NEUTRAL.sub("", text))] == []
    assert {"Proben in Prüfreihenfolge", "Änderungsprotokoll"} <= set(german)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("APPDATA", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "a.csv").write_text("stress,cycles,runout\n400.5,1e5,0\n350,4e5,0\n340,9e5,0\n300,3e6,0\n280,1e7,1\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_the_command_line_speaks_german_only_when_asked(run, monkeypatch):
    monkeypatch.setenv("LANG", "de_DE.UTF-8")
    status, text, notices = run("fit a.csv --model basquin --life-at 350.5 --language de")
    assert status == 0 and "5 Proben, 1 Durchläufer" in text and "Lebensdauer bei 350,5 MPa, 10 % Ausfall" in text
    assert notices.startswith("Warnung: a: ") and not ENGLISH_WORDS.search(text + notices)
    assert "5 specimens, 1 run-out" in run("fit a.csv --model basquin")[1]


@pytest.mark.parametrize("line", ["advise a.csv --model basquin", "compare a.csv", "fit b.csv --model basquin"])
def test_no_command_leaves_english_in_german_text(run, line):
    _, text, notices = run(f"--language=de {line}")
    assert text + notices and not re.findall(rf"{ENGLISH_WORDS.pattern}|\d\.\d", text + notices)


@pytest.mark.parametrize(
    "line", ["read a.csv", "models --json", "fit a.csv --model basquin --json", "fit a.csv --model duplex --json"]
)
def test_what_programs_read_stays_the_same(run, line):
    english, german = (re.sub(r'"seconds": [^,}]*', "", run(line + flag)[1]) for flag in ("", " --language de"))
    assert english and german == english


def test_a_report_takes_the_flags_language_else_the_projects(run, tmp_path, qapp):
    project = json.loads(STEEL_EXAMPLE.path.read_bytes())
    project["report"] = {"language": "de", "sections": []}
    project["series"][0]["analysis"] = {"model": "basquin", "design_curve": False, "probabilities": [0.025]}
    (tmp_path / "p.fatigue").write_text(json.dumps(project))
    assert "specimens" in run("fit p.fatigue --report de.pdf --save q.fatigue")[1]
    run("fit q.fatigue --report en.pdf --language en")
    assert all(each in pdf_text("de.pdf") for each in ("Seite 1 von", "Datum, Unterschrift", "2,5 %", "Durchläufer"))
    assert all(each in pdf_text("en.pdf") for each in ("Page 1 of", "Date, signature", "2.5 %", "run-out"))
    assert json.loads((tmp_path / "q.fatigue").read_bytes())["report"]["language"] == "de"


def test_a_language_that_the_pc_lacks_is_refused(run):
    for flag in ("--language tlh", "--language"):
        status, _, message = run(f"read a.csv {flag}")
        assert status == 2 and "en or de" in message


def test_a_lab_adds_a_language_and_corrects_a_term(run, capsys):
    user_folder().mkdir(parents=True)
    (user_folder() / "de.po").write_text('msgid "failure"\nmsgstr "Anriss"\n')
    (user_folder() / "pt_BR.po").write_text(
        'msgid ""\nmsgstr "X-Language-Name: Portugues\\n"\n\nmsgid "only this series"\nmsgstr "100% %s esta"\n'
    )
    (user_folder() / "xx.po").write_bytes(bytes(range(256)))
    (user_folder() / "yy.po").mkdir()
    german = find_language("de-AT")
    assert (german.gettext("failure"), german.gettext("run-out"), german.decimal_mark) == ("Anriss", "Durchläufer", ",")
    assert language_names() == {"en": "English", "de": "Deutsch", "pt_br": "Portugues", "xx": "xx", "yy": "yy"}
    assert "5 specimens" in run("fit a.csv --model basquin --language xx")[1]
    with pytest.raises(SystemExit):
        run("fit --help --language pt-BR")
    assert "100% %s esta" in capsys.readouterr().out


def test_the_first_known_of_the_systems_languages_is_taken():
    lists = (["", "fr-FR", "de-Latn-CH", "en"], ["en-GB", "de"], ["C"], [])
    assert [first_known(each).code for each in lists] == ["de", "en", "en", "en"]
