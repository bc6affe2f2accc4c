"""Does following a file row by row end in the same specimens as importing it whole?

Each public text table is written line by line, with the window linked to it from the first line on. The user accepts
every reading that the window proposes, calls a row that is in doubt the same test, and believes the file.
"""

import os
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fatigue_core.data.notices import InputError
from fatigue_core.project.following.matching import outcome_of
from fatigue_core.project.following.reading import read_link, whole_lines
from fatigue_core.project.project import Project
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, read_whole
from fatigue_gui.commands import following
from fatigue_gui.following import follower, watch
from fatigue_gui.main_window import MainWindow
from tests.helpers import ROOT

_PREFERRED = ("The same test", "Take the file’s", "No, each row is a test", "Remove from this series")
# Whether to wait for the first row, how that is read, and when the rig writes a row.
_QUESTIONS_OF_LINKING = 3


def results(series):
    return sorted(
        sorted(
            (each.stress or 0, each.cycles or 0, str(outcome_of(each)), bool(each.excluded)) for each in one.specimens
        )
        for one in series
        if one.specimens
    )


def settle(window):
    """Reads at once, where the window would wait for its next look at the file."""
    commands = window.menus.following
    QApplication.processEvents()
    for followed in commands.follower.followed.values():
        while followed.watch.is_reading:
            QTest.qWait(1)
        try:
            followed.watch.reading = read_link(followed.watch.link)
        except InputError as error:
            followed.watch.reading = error
        followed.watch.changed.emit()
    QTest.qWait(1)


def replay(window, content, path):
    commands, document = window.menus.following, window.document
    document.load(Project(), None)
    path.write_bytes(b"")
    commands.follow_path(path)
    for end in sorted({len(whole_lines(content[:at])) for at in range(len(content) + 1)} | {len(content)}):
        path.write_bytes(content[:end])
        for key in [each.key for each in document.project.series] * (1 + (end == len(content))):
            settle(window)
            if document.project.find(key):
                document.select(key)
                QApplication.processEvents()
                if commands.strip.button.isVisibleTo(window):
                    commands.attend()
    settle(window)
    return document.project.series


def main(pattern="?"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application, asked, tally = QApplication([]), [], Counter()
    follower.ADVANCE_SECONDS, watch.POLL_MS, watch.SETTLE_MS = 0, 10**8, 10**8

    def choose(_window, question, _explanation, answers):
        asked.append(question)
        return next((answer for answer in answers if answer in _PREFERRED), answers[0])

    following.choose = choose
    following.accepted = lambda dialog: asked.append(dialog.deleteLater()) or True
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(QSettings(str(Path(scratch, "a.ini")), QSettings.Format.IniFormat), Path(scratch))
        window.fits.blockSignals(True)
        window.document.changed.connect(window.fits.cancel)
        for file in sorted((ROOT.parent / "shared" / "data").rglob(f"*{pattern}*.*")):
            if file.suffix not in (".csv", ".txt", ".dat") or file.read_bytes().count(b"\n") > 70:
                continue
            expected = None
            with suppress(InputError):
                expected = results(read_whole(Source.of_file(file), ReadOptions())[0])
            if expected:
                asked.clear()
                found = results(replay(window, file.read_bytes(), Path(scratch, file.name)))
                tally[verdict := "same" if found == expected else "DIFFERENT"] += 1
                further = len(asked) - _QUESTIONS_OF_LINKING
                tally["without a further question"] += not further
                print(f"{file.name}: {verdict}, {further} further questions", flush=True)
        window.document.undo_stack.setClean()
        window.close()
    print(dict(tally))
    return tally["DIFFERENT"]


if __name__ == "__main__":
    sys.exit(bool(main(*sys.argv[1:])))
