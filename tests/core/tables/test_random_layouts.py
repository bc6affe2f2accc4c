"""Random series in random layouts, among decoy columns. They read back the same, or a message names the cause."""

import math
import random
import re
from dataclasses import dataclass

from fatigue_core.data.notices import InputError
from fatigue_core.tables.doubts import Doubt
from fatigue_core.tables.grid import join_rows
from tests.lab_tables import fitted_rows, read, rewritten, xlsx_of

STRESS_HEADERS = ["Stress (MPa)", "S", "Sa", "σa [MPa]", "smax", "Stress amplitude", "Spannung in N/mm²", "loads"]
STRESS_HEADERS += ["Contrainte (MPa)", "Torque (N·m)", "Biegemoment [Nm]", "应力幅/MPa", "stress_range"]
LIFE_HEADERS = ["Cycles", "N", "Nf", "Number of Cycles", "Lastspielzahl", "Cycles à rupture", "繰返し数", "life"]
# Header, failure, run-out.
OUTCOMES = [
    *(("Result", "failed", "run-out"), ("runout", 0, 1), ("Run-out", "", "x"), ("Bruch", "ja", "nein")),
    *(("censor", 1, 0), ("Ergebnis", "Bruch", "DL"), ("Status", "uncensored", "right censored"), ("runout", "", "")),
    *(("Comment", "", "stopped before failure"), ("Bemerkung", "", "ohne Bruch"), ("结果", "断裂", "未断"), None),
]
CONDITIONS = {
    "Alloy": ["A1", "B2", "C3"],
    "Werkstoff": ["C45", "42CrMo4", "S355"],
    "Surface finish": ["polished", "as built", "peened"],
    "Kt": [1, 2.5, 3.6],
    "Heat no.": [4711, 4712, 4713],
    "T (°C)": [20, 450, 600],
    "S-N_no": [1, 2, 3],
}
REMARKS = ["", "", "grips retightened", "new load cell", "see photo 3", "pump stopped briefly", "night shift"]


@dataclass
class Test:
    __test__ = False
    stress: int
    life: int
    runout: bool
    series: int
    name: str = ""
    # Why it must stay out of the fit.
    flaw: str = ""


@dataclass
class Written:
    content: bytes
    tests: list[Test]
    # The text of columns that must come along, by header.
    own: dict[str, list[str]]


def random_tests(chance, series, limit):
    strength, slope = chance.uniform(80, 900), chance.uniform(5, 12)
    tests = []
    for step in range(chance.randint(4, 6)):
        stress = round(strength * (0.93 + 0.09 * step))
        for _ in range(chance.randint(2, 3)):
            life = round(0.25 * limit * (stress / strength) ** -slope * 10 ** chance.gauss(0, 0.15))
            stopped = not step or life > 0.9 * limit or (step == 1 and chance.random() < 0.5)
            tests.append(Test(stress, limit if stopped else life | 1, stopped, series))
    return chance.choice([tests, tests[::-1], chance.sample(tests, len(tests))])


def decoys(chance, tests):
    levels = sorted({test.stress for test in tests})
    return {
        "f": [chance.randint(5, 30) for _ in tests],
        "stress_group": [levels.index(test.stress) + 1 for test in tests],
        "Sigma_y (MPa)": [chance.choice([1240, 1245, 1250]) for _ in tests],
        "Strength (MPa)": [chance.randint(1400, 1450) for _ in tests],
        "Nb": [round(chance.uniform(0.02, 0.03), 4) for _ in tests],
        "P": [round(chance.uniform(0.01, 0.02), 4) for _ in tests],
        "lg N": [round(math.log10(test.life), 4) for test in tests],
        "bottom load": [round(0.1 * test.stress) for test in tests],
        "Review state": [chance.choice(["Approved", "Draft", "Pending"]) for _ in tests],
        "Operator": [chance.choice(["A", "B"]) for _ in tests],
        "Diameter (mm)": [round(chance.gauss(6, 0.02), 2) for _ in tests],
        "Date": [f"2024-03-{chance.randint(10, 28)} 10:00" for _ in tests],
        "Source": ['Report 7, part B; bars of 1/2", cut from the first melt\nReport 9, part C, second melt']
        * len(tests),
    }


def random_table(chance):
    limit, in_workbook = chance.choice([2_000_000, 5_000_000, 10_000_000]), chance.random() < 0.4
    separator = chance.choice(",;\t")
    tests = [test for series in range(chance.choice([1, 1, 2, 3])) for test in random_tests(chance, series, limit)]
    outcome, has_names, sign = chance.choice(OUTCOMES), chance.random() < 0.5, chance.choice([1] * 7 + [-1])
    for number, test in enumerate(tests, 1):
        test.name = f"P{number}"
    flaws = ["struck", "hidden", "error"] * in_workbook + ["retest"] * has_names
    flaws += ["left censored", "see report"] * (outcome is not None and outcome[0] in ("Result", "Status"))
    for flaw in chance.sample(flaws, chance.randint(0, len(flaws))):
        first = next(test for test in tests if test.runout)
        name = first.name if flaw == "retest" else f"X{len(tests)}"
        tests.append(Test(round(1.3 * first.stress), chance.randrange(10_001, 90_001, 2), False, 0, name, flaw))

    def life(test):
        if test.flaw == "error":
            return "#N/A"
        if in_workbook and not outcome:
            return test.life, f'[>={limit}]">"#,##0;#,##0'
        return f">{test.life}" if test.runout and not outcome else test.life

    columns = {
        chance.choice(STRESS_HEADERS): [sign * test.stress for test in tests],
        chance.choice(LIFE_HEADERS): list(map(life, tests)),
    }
    if in_workbook and outcome and chance.random() < 0.4:
        header, (divisor, code) = list(columns)[1], chance.choice([(1e6, '0.0" Mio."'), (1e3, "0\\k"), (1, '0,"k"')])
        columns[header] = [cell if cell == "#N/A" else (cell / divisor, code) for cell in columns[header]]
    if outcome:
        columns[outcome[0]] = [test.flaw if " " in test.flaw else outcome[1 + test.runout] for test in tests]
    if outcome and outcome[0] == "Comment":
        columns["Comment"] = [cell or chance.choice(REMARKS) for cell in columns["Comment"]]
    if has_names:
        columns[chance.choice(["Specimen", "ID", "Probe"])] = [test.name for test in tests]
    if max(test.series for test in tests):
        header = chance.choice(list(CONDITIONS))
        wander = 2 * (header == "T (°C)")
        columns[header] = [CONDITIONS[header][test.series] for test in tests]
        columns[header] = [cell + chance.randint(-wander, wander) if wander else cell for cell in columns[header]]
    elif chance.random() < 0.3:
        columns["Temperature"] = [round(chance.gauss(23, 2), 1) for _ in tests]
    own = dict(chance.sample(list(decoys(chance, tests).items()), chance.randint(0, 5)))
    pairs = chance.sample([*columns.items(), *own.items()], len(columns) + len(own))
    rows = [[header for header, _ in pairs], *map(list, zip(*(cells for _, cells in pairs), strict=True))]
    titles = [["Fatigue tests, order 4711"], []] * chance.randint(0, 1)
    content = as_workbook(chance, titles, rows, tests) if in_workbook else as_text(chance, titles + rows, separator)
    return Written(content, tests, {header: list(map(str, cells)) for header, cells in own.items()})


def as_text(chance, rows, separator):
    lines = [join_rows([list(map(str, row))], separator) for row in rows]
    if separator == "\t" and all(str(cell) and " " not in str(cell) for row in rows[-8:] for cell in row):
        lines[-8:] = [line.replace("\t", chance.choice(["\t", "   "])) for line in lines[-8:]]
    return "".join(lines).replace("\n", chance.choice(["\n", "\r\n"])).encode(chance.choice(["utf-8", "utf-16"]))


def as_workbook(chance, titles, rows, tests):
    def struck(cell):
        value, code = cell if isinstance(cell, tuple) else (cell, "General")
        return value, {"font_strikeout": True, "num_format": code}

    rows[1:] = [
        list(map(struck, row)) if test.flaw == "struck" else row for row, test in zip(rows[1:], tests, strict=True)
    ]
    stray = chance.choice([None, (3000, 0), (3, 16_383)])

    def dress(_book, sheet):
        for row, test in enumerate(tests, len(titles) + 1) if sheet.name == "Tests" else ():
            if test.flaw == "hidden":
                sheet.set_row(row, options={"hidden": True})
        if stray:
            sheet.write(*stray, ".")

    others = {
        "Cover": [["Order", 4711]],
        "Record": [["Cycle", "Force (kN)"], *([100 * n, 5 + n % 3] for n in range(30))],
    }
    content = xlsx_of(
        {"Tests": titles + rows, **dict(chance.sample(list(others.items()), chance.randint(0, 2)))}, dress
    )
    return rewritten(content, with_prefix) if chance.random() < 0.3 else content


def with_prefix(name, text):
    if not re.search("worksheets/sheet|styles|sharedStrings|workbook.xml$", name):
        return text
    return re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", text).replace('xmlns="', 'xmlns:x="')


def check(folder, seed):
    """Returns whether the table was read without a question."""
    written = random_table(random.Random(seed))
    try:
        found, _ = read(folder, written.content, "table")
    except Doubt as doubt:
        assert re.search("could each be the stress|which tests are run-outs|whether its flags mark", str(doubt))
        return False
    except InputError as error:
        raise AssertionError(f"table {seed} is refused") from error
    groups = [[test for test in written.tests if test.series == number] for number in range(3)]
    groups = [tests for tests in groups if tests]
    assert [len(series.specimens) for series in found] == list(map(len, groups)), seed
    for series, tests in zip(found, groups, strict=True):
        assert fitted_rows(series) == [(test.stress, test.life, test.runout) for test in tests if not test.flaw], seed
        assert [each.retest for each in series.specimens] == [test.flaw == "retest" for test in tests], seed
    for header, cells in written.own.items():
        kept = [each.own.get(header) for series in found for each in series.specimens if not each.excluded]
        assert not {*kept} - {*cells, *(cell.removesuffix(".0") for cell in cells)}, (seed, header)
    return True


def test_the_same_specimens_come_back_or_a_question(tmp_path):
    assert sum(check(tmp_path, seed) for seed in range(250)) > 220
