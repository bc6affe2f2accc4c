"""Feeds the readers damaged files, and reports every traceback, hang and lack of memory. Linux only.

`python -m tests.studies.fuzz [MINUTES [SEED]]`. What is found is saved in the folder that it names.
"""

import io
import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

from fatigue_core.data.notices import InputError
from fatigue_core.project.file_format import decoded, encoded, project_entry
from fatigue_core.project.opening import open_file
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Source, read_whole
from fatigue_core.tables.writer import specimens_csv
from tests.core.tables.test_lab_files import LAYOUTS
from tests.core.tables.test_random_layouts import random_table
from tests.helpers import ROOT
from tests.lab_tables import dressed_workbook

MOST_MEMORY = 2**30
# Of processor time, so that other programs do not count.
MOST_SECONDS = 5
CELLS = [
    *(
        "",
        " ",
        "0",
        "-0",
        "-1",
        "1",
        "2",
        "1e308",
        "1e-320",
        "-1e308",
        "nan",
        "inf",
        "9" * 70,
        "1,250",
        "1.250",
        "0.001",
    ),
    *(">", ">1e7", "<5", "10^7", "2×10⁸", "1.4 Mio.", "3 k", "5 %", "20 °C", "RT", "7 GPa", "1e7*", "(3)", "#N/A", '"'),
    *(
        "\n",
        "\r",
        "\t",
        ";",
        ",",
        "|",
        "〃",
        "x",
        "yes",
        "left censored",
        "run-out",
        "stopped",
        "failed",
        "Total",
        "'=1",
    ),
    *(
        "S",
        "N",
        "f",
        "log N",
        "Nb",
        "Count",
        "Alloy",
        "T (K)",
        "Kt",
        "Mean stress",
        "εp",
        "Strain (%)",
        "Torque",
        "unit",
    ),
    *("series", "retest", "Status", "Min stress", "Cycles (run-out)", "Specimen", "٣", "²", "\u200b", "a " * 3000),
]
ATTRIBUTES = [
    b"",
    b"0",
    b"-1",
    b"1",
    b"99999999999",
    b"1048576",
    b"XFD1048576",
    b"A0",
    b"A1:XFD1048576",
    b"x",
    b"1e999",
]
ATTRIBUTES += [b"s", b"e", b"b", b"d", b"str", b"inlineStr", b"16384", b"[&gt;1]0,,;;@", b"[h]", b"0%", b"nan", b";;;"]
OPTIONS = [ReadOptions()] * 6 + [
    *(ReadOptions(split_by=name) for name in ("", "A", "C")),
    ReadOptions({"stress": "A", "cycles": "B"}, "kN", 1e7, None, ","),
    *(ReadOptions({role: "C"}) for role in ("runout", "count", "strain", "mean_stress", "temperature")),
]


def with_bytes_changed(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 4, 16])):
        at, length = chance.randrange(len(content) + 1), chance.choice([1, 1, 2, 4, 40])
        new = chance.choice([chance.randbytes(length), b"\xff" * length, bytes(length), content[at // 2 :][:length]])
        content[at : at + length * (chance.random() < 0.9)] = new
    return bytes(content[: chance.randrange(len(content))] if chance.random() < 0.05 else content)


def with_cells_changed(content, chance):
    parts = re.split(r"([,;\t\n])", content.decode("utf-8", "replace"))
    for _ in range(chance.choice([1, 2, 4, 12])):
        # Headers matter most.
        at = chance.randrange(min(len(parts), chance.choice([12, len(parts)])))
        piece = chance.choice([*CELLS, chance.choice(parts), parts[at] * chance.choice([2, 300])])
        parts[at] = chance.choice([piece, piece, parts[at] + piece])
    return "".join(parts).encode()


def with_markup_changed(text, chance):
    for _ in range(chance.choice([1, 1, 2, 6])):
        pattern, news = chance.choice(
            [(rb'(?<==")[^"]*', ATTRIBUTES), (rb"(?<=>)[^<]+", [cell.encode() for cell in CELLS]), (rb"<[^>]*/>", None)]
        )
        if found := list(re.finditer(pattern, text)):
            part = chance.choice(found)
            new = chance.choice(news) if news else part[0] * chance.choice([0, 2, 3000])
            text = text[: part.start()] + new + text[part.end() :]
    return text


def with_part_changed(content, chance):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w") as copy:
        names = [name for name in source.namelist() if re.search("sheet|styles|Strings|workbook|content", name)]
        changed = chance.choice(names + [name for name in names if re.search("sheet1|content", name)] * 3)
        for name in source.namelist():
            change = with_markup_changed if chance.random() < 0.85 else with_bytes_changed
            copy.writestr(name, change(source.read(name), chance) if name == changed else source.read(name))
    return output.getvalue()


def samples():
    data, shared = ROOT / "tests" / "data", ROOT.parent / "shared" / "data"
    found = [each if isinstance(each, bytes) else each.encode() for each in LAYOUTS.values()]
    found += [path.read_bytes() for path in sorted(shared.glob("*_files/*"))]
    return found + [dressed_workbook(), *(path.read_bytes() for path in sorted(data.glob("dressed.*")))] * 20


def damaged(content, chance):
    """Its kind, and the file."""
    if content.startswith(b"PK"):
        change = with_part_changed if chance.random() < 0.9 else with_bytes_changed
        return "ods" if b"opendocument" in content[:100] else "xlsx", change(content, chance)
    if content.startswith(b"\xd0\xcf"):
        return "xls", with_bytes_changed(content, chance)
    return "text", (with_cells_changed if chance.random() < 0.85 else with_bytes_changed)(content, chance)


def try_out(path, options):
    """What is read must also save, and read back from the table that is written for it."""
    try:
        project, _ = open_file(path, options)
    except InputError:
        return "refused"
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS + sum(len(each.specimens) for each in project.series) / 2000)
    assert decoded(encoded(project_entry(project)), "") == project
    written = specimens_csv(project.series)
    again, _ = read_whole(Source.of_text("", written), ReadOptions())
    assert [len(each.specimens) for each in again] == [len(each.specimens) for each in project.series]
    return "read"


def give_up(*_):
    raise SystemExit(f"no answer within {MOST_SECONDS} s")


def main(minutes=30.0, seed=0):
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    signal.signal(signal.SIGVTALRM, give_up)
    warnings.simplefilter("error", RuntimeWarning)
    folder, sound, chance = Path(tempfile.mkdtemp(prefix="fuzz")), samples(), random.Random(seed)
    counts, findings, end = Counter(), Counter(), time.monotonic() + 60 * minutes
    while time.monotonic() < end:
        sample = chance.choice(sound) if chance.random() < 0.7 else random_table(chance).content
        kind, content = damaged(sample, chance)
        (folder / "file").write_bytes(content)
        options = chance.choice(OPTIONS)
        signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
        try:
            counts[kind, try_out(folder / "file", options)] += 1
        except (Exception, SystemExit) as error:
            frames = [each for each in traceback.extract_tb(error.__traceback__) if str(ROOT) in each.filename]
            last = frames[-2 if isinstance(error, SystemExit) else -1]
            finding = f"{type(error).__name__} in {Path(last.filename).name}, line {last.lineno}"
            findings[finding] += 1
            if findings[finding] == 1:
                saved = (folder / "file").rename(folder / f"{len(findings)}.{kind}")
                print(f"{finding}: {str(error)[:100]}\n  {saved}, options {OPTIONS.index(options)}", flush=True)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind}: {counts[kind, 'read']} read, {counts[kind, 'refused']} refused with a message")
    print(f"{findings.total()} findings in {minutes:g} minutes, {time.process_time() / 60:.0f} of processor time")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:2]), *map(int, sys.argv[2:3])))
