"""Different things are not one series."""

import pytest

from fatigue_core.analysis.fitting import fit_series
from fatigue_core.data.notices import InputError
from fatigue_core.presentation.evaluation import evaluate
from fatigue_core.presentation.workbook import workbook
from fatigue_core.tables.splitting import split_series
from fatigue_core.tables.writer import specimens_csv
from tests.lab_tables import BASE, CYCLES, PLAIN, RESULT, STRESS, csv_of, fitted_rows, outcomes, read, twice

NAMES = [f"P{number}" for number in range(1, 13)]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        *((name, ("A1", "B2")) for name in ("Alloy", "Material name", "material_id", "Steel grade", "Mat.", "Matl")),
        *((name, ("A1", "B2")) for name in ("Werkstoff", "Matériau", "Lega", "Aleación", "材料", "Марка стали")),
        *((name, ("A1", "B2")) for name in ("Materiaal", "Materiał", "Malzeme", "재료", "Supplier", "Layup")),
        *((name, (4711, 4712)) for name in ("Batch no.", "Heat", "Lot #", "Charge", "Cast", "Chargennummer", "Build")),
        *((name, ("polished", "as built")) for name in ("Surface", "Surface condition", "Finish", "Oberfläche")),
        *((name, ("polished", "as built")) for name in ("État de surface", "Surface state", "Type", "Specimen type")),
        *((name, ("smooth", "notched")) for name in ("Notch", "Geometry", "Specimen", "Kerbe", "Shape")),
        *((name, (1, 2.5)) for name in ("Kt", "K_t", "Stress concentration factor", "SCF", "αk", "Notch radius (mm)")),
        *((name, ("yes", "no")) for name in ("Notched", "Shot peened", "Heat treated", "Coated", "HIP")),
        *((name, (20, 450)) for name in ("T (°C)", "Temp", "Test temperature [°C]", "temp_C", "T/K", "T", "T [℃]")),
        *((name, (20, 450)) for name in ("Prüftemperatur", "Température (°C)", "试验温度/℃", "Tempering temp. (°C)")),
        *(("Temperature", pair) for pair in (("RT", "450"), ("RT", "450 °C"), ("20°C", "-40°C"), (23, 60), (20, 35))),
        ("Temperature", ("room", "elevated")),
        ("Ra (µm)", (0.2, 3.2)),
        ("Build orientation", (0, 90)),
        ("Environment", ("air", "3.5 % NaCl")),
        ("Heat treatment", ("T6", "T73")),
    ],
)
def test_a_condition_splits_the_table(tmp_path, header, values):
    content = csv_of(twice({header: values}))
    (first, second), notices = read(tmp_path, content)
    assert (fitted_rows(first), len(fitted_rows(second))) == (BASE, 12)
    assert header in notices["split"]
    assert len(read(tmp_path, content, split_by="")[0]) == 1


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Temperature (°C)", [21, 22, 23, 22, 21, 24, 25, 22, 23, 21, 20, 22]),
        ("Temperature (°C)", [22, 23] * 6),
        ("Temperature (°C)", [20] * 6 + [25] * 6),
        ("T (°C)", [648, 652, 655, 650, 645, 651, 649, 660, 650, 641, 653, 650]),
        ("Temperature", ["RT", "23", "rt", "22"] * 3),
        ("Temperature", [23, 23, ""] * 4),
        ("Specimen temperature (°C)", [95, 92, 70, 72, 55, 54, 41, 40, 33, 34, 28, 27]),
        ("Kt", [2.48, 2.5, 2.52] * 4),
        ("Notch radius (mm)", [0.98, 1.01, 1.02, 0.99] * 3),
        ("Ra (µm)", [0.21, 0.32, 0.25, 0.4] * 3),
        ("Surface hardness (HV)", [700, 710] * 6),
        ("Surface area (mm²)", [28.2, 28.3] * 6),
        ("Material thickness (mm)", [2.98, 3.01, 3.02] * 4),
        ("Steel hardness (HRC)", [58, 59] * 6),
        ("Material", ["S355", "s355", "S355 ", "S 355"] * 3),
        ("Material", ["S355"] + [""] * 11),
        ("Material", ["Gußstück", "Gußstu\u0308ck"] * 6),
        ("Ra (µm)", [0.12] * 11 + ["not measured"]),
        ("Surface", ["ground"] * 10 + ["", "#N/A"]),
        ("Fracture surface", ["flat", "slant"] * 6),
        ("Operator", ["AB", "CD"] * 6),
        ("Group", [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]),
        ("Batch", NAMES),
        ("Type", ["surface", "internal"] * 6),
    ],
)
def test_what_does_not_split(tmp_path, header, cells):
    (series,), _ = read(tmp_path, csv_of({header: cells} | PLAIN))
    assert fitted_rows(series) == BASE


def test_two_conditions_and_wandering_settings(tmp_path):
    wandering = [19, 21, 22, 449, 452, 450] * 4
    found, _ = read(tmp_path, csv_of(twice({"Alloy": "AB"}) | {"T (°C)": wandering}))
    assert [each.name for each in found] == ["A, 21 °C", "A, 450 °C", "B, 21 °C", "B, 450 °C"]


def test_another_column_that_shifts_the_lives_is_named_and_can_be_chosen(tmp_path):
    content = csv_of(twice({"Machine": ("north", "south")}))
    (pooled,), notices = read(tmp_path, content)
    assert "“Machine”" in notices["mixed_conditions"]
    assert [each.name for each in read(tmp_path, content, split_by="machine")[0]] == ["north", "south"]
    assert fitted_rows(split_series(pooled, "Machine")[0]) == BASE
    with pytest.raises(InputError, match="Correct --split-by"):
        read(tmp_path, content, split_by="Kiln")


def warnings_of(series):
    return {notice.code for notice in fit_series(series).notices}


@pytest.mark.parametrize(
    "header", ["Mean stress (MPa)", "mean_stress", "σm", "S_mean", "Mittelspannung", "Contrainte moyenne", "平均应力"]
)
def test_mixed_mean_stresses_warn(tmp_path, header):
    (series,), _ = read(tmp_path, csv_of(twice({header: (0, 150)})))
    assert [each.mean_stress for each in series.specimens] == [0] * 12 + [150] * 12
    assert "mixed_ratios" in warnings_of(series)
    assert not any("mixed_ratios" in warnings_of(each) for each in split_series(series, "mean_stress"))


@pytest.mark.parametrize("means", [100, [99, 101, 100.5] * 4, [round(1.222 * each) for each in STRESS]])
def test_one_mean_stress_or_one_ratio_does_not_warn(tmp_path, means):
    (series,), _ = read(tmp_path, csv_of(PLAIN | {"Mean stress": means}))
    assert "mixed_ratios" not in warnings_of(series)


def test_measured_mean_stresses_split_by_their_settings(tmp_path):
    content = csv_of(twice({}) | {"Mean stress": [49.5, 50, 50.5] * 4 + [149, 150, 151] * 4})
    for found in (split_series(read(tmp_path, content)[0][0], "mean_stress"), read(tmp_path, content, split_by="D")[0]):
        assert [each.name.rpartition(", ")[2] for each in found] == ["Mean stress 50", "Mean stress 150"]


@pytest.mark.parametrize(("least", "most"), [("Min stress (MPa)", "Max stress (MPa)"), ("σmin", "σmax")])
def test_a_minimum_and_a_maximum_show_mixed_ratios(tmp_path, least, most):
    def minima(*ratios):
        return {most: STRESS, least: [ratios[at % len(ratios)] * each for at, each in enumerate(STRESS)]}

    rest = {"Cycles": CYCLES, "Result": RESULT}
    (series,), _ = read(tmp_path, csv_of(minima(-1, 0.5) | rest))
    assert ([each.stress_ratio for each in series.specimens], "mixed_ratios" in warnings_of(series)) == (
        [-1, 0.5] * 6,
        True,
    )
    assert "ratio_derived" not in read(tmp_path, csv_of(minima(0.5) | rest))[1]


def test_pooled_temperatures_warn(tmp_path):
    (series,), _ = read(tmp_path, csv_of(twice({"T (°C)": (20, 450)})), split_by="")
    assert "mixed_temperatures" in warnings_of(series)


@pytest.mark.parametrize("header", ["Specimen", "ID", "Probe Nr.", "Sample name", "Serial no.", "S/N", "Éprouvette"])
@pytest.mark.parametrize("name", ["P12", "p12 ", "P12*", "P12-R", "P12 (retest)", "P 12"])
def test_a_retest_is_known_by_its_id(tmp_path, header, name):
    (series,), notices = read(tmp_path, csv_of({header: NAMES} | PLAIN, [name, 500, 41_000, "failed"]))
    assert (fitted_rows(series), series.specimens[-1].retest) == (BASE, True)
    assert name.strip() in notices["retests"]


@pytest.mark.parametrize("other", [{"No": list(range(1, 14))}, {"Test ID": [f"T{number}" for number in range(13)]}])
def test_a_retest_has_a_new_running_number(tmp_path, other):
    columns = {header: [*cells, cells[0]] for header, cells in PLAIN.items()}
    (series,), _ = read(tmp_path, csv_of(other | {"ID": [*NAMES, "P12"]} | columns))
    assert (fitted_rows(series), series.specimens[-1].retest) == (BASE, True)


@pytest.mark.parametrize("materials", [("steel", "alu"), ("S355", "6061"), ("42CrMo4", "7075-T6")])
def test_materials_without_a_header(tmp_path, materials):
    content = csv_of(twice({"": materials}) | {"Result": outcomes("F", "RO") * 2}).partition("\n")[2]
    found, _ = read(tmp_path, content)
    assert (tuple(each.name for each in found), fitted_rows(found[0])) == (materials, BASE)


def test_a_retest_may_stand_first_and_run_out_again(tmp_path):
    header, *rows = csv_of({"ID": NAMES} | PLAIN).splitlines(True)
    (series,), _ = read(tmp_path, "".join([header, "P12,520,9000,failed\n", "P12,390,1e7,run-out\n", *rows]))
    assert (fitted_rows(series), [each.retest for each in series.specimens[:3]]) == (BASE, [True, True, False])


@pytest.mark.parametrize(
    "names",
    [[1, 2] * 6, ["A"] * 12, [f"{level}{letter}" for level in range(1, 7) for letter in "ab"], ["-"] * 12],
)
def test_ids_that_repeat_for_another_reason(tmp_path, names):
    (series,), _ = read(tmp_path, csv_of({"Specimen": names} | PLAIN))
    assert fitted_rows(series) == BASE


def test_the_same_id_in_another_series_is_no_retest(tmp_path):
    found, _ = read(tmp_path, csv_of(twice({"Alloy": "AB"}) | {"ID": NAMES + NAMES[::-1]}))
    assert [len(fitted_rows(each)) for each in found] == [12, 12]


@pytest.mark.parametrize("name", ["again.csv", "again.xlsx"])
def test_own_columns_and_retests_come_back_from_an_export(tmp_path, name):
    own = {"Rig": ["=A1", "007", "-5", "1.250"] * 3, "series": "S", "Notiz": "two\nlines", "Mean stress": -20}
    (series,), _ = read(tmp_path, csv_of({"ID": NAMES} | PLAIN | own, ["P12", 500, 41_000, "failed", "", "S"]))
    content = specimens_csv([series]) if name.endswith("csv") else workbook([evaluate(series)])
    (again,), _ = read(tmp_path, content, name)
    assert (again.specimens, again.specimens[-1].retest) == (series.specimens, True)
    assert again.specimens[1].own == {"Rig": "007", "Notiz": "two\nlines"}
