import importlib.util
import os
import subprocess
import sys
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.helpers import ROOT, pdf_text


@pytest.fixture
def bootstrap(monkeypatch):
    spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "packaging" / "bootstrap.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: module.calls.append(command) or 0)
    monkeypatch.setattr(module.shutil, "which", lambda name: name == "apt-get")
    module.can_load = lambda library: library != "libEGL.so.1" or bool(module.calls)
    return module


def test_an_ordinary_user_gets_the_exact_command_for_missing_libraries(bootstrap):
    bootstrap.is_root = lambda: False
    with pytest.raises(SystemExit, match="sudo apt-get install -y --no-install-recommends libegl1\n"):
        bootstrap.ensure_system_libraries(bootstrap.DRAWING_LIBRARIES)
    assert not bootstrap.calls


def test_root_gets_them_installed(bootstrap):
    bootstrap.is_root = lambda: True
    bootstrap.ensure_system_libraries(bootstrap.DRAWING_LIBRARIES)
    assert [command[-1] for command in bootstrap.calls] == ["update", "libegl1"]


def test_packages_are_installed_once(bootstrap, tmp_path, monkeypatch):
    bootstrap.ENVIRONMENT, bootstrap.PYTHON = tmp_path, tmp_path / "python"
    monkeypatch.setattr(bootstrap.venv, "create", lambda *_, **__: bootstrap.PYTHON.touch())
    bootstrap.ensure_packages("requirements.txt")
    bootstrap.ensure_packages("requirements.txt")
    assert len(bootstrap.calls) == 1


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    assert "gigacycle = fatigue_gui.cli:main" in next(tmp_path.glob("*.dist-info/entry_points.txt")).read_text()
    (tmp_path / "a.csv").write_text("stress,cycles,runout\n400,1e5,0\n350,4e5,0\n300,3e6,0\n")
    code = (
        "import sys; sys.path.insert(0, '.'); import fatigue_resources as r; from fatigue_gui.cli import main\n"
        "assert all(each.path.is_file() for each in r.EXAMPLES) and r.icon_svg('gigacycle')\n"
        "assert (r.MANUAL / 'tutorial.md').is_file() and r.MANUAL.parent.name == 'fatigue_resources'\n"
        "assert main(['read', 'a.csv', '--language', 'de']) == 0 and (r.LANGUAGES / 'template.pot').is_file()\n"
        "sys.exit(main(['fit', 'a.csv', '--model', 'basquin', '--report', 'a.pdf']))"
    )
    subprocess.run([sys.executable, "-I", "-c", code], cwd=tmp_path, check=True, capture_output=True)
    assert "Straight line" in pdf_text(tmp_path / "a.pdf")


def test_the_window_opens_without_the_slow_libraries():
    code = "import sys, fatigue_gui.main_window; print({'scipy', 'pandas', 'xlsxwriter'} & sys.modules.keys())"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).strip() == "set()"
