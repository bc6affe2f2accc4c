"""Columns are chosen by their numbers as well as their names."""

import math

import pytest

from fatigue_core.tables.doubts import Doubt
from tests.lab_tables import BASE, CYCLES, PLAIN, RESULT, STRESS, csv_of, fitted_rows, read

REST = {"Cycles": CYCLES, "Result": RESULT}
RISING = [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]
WANDERING = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8]


def about(value, step):
    return [round(value + step * each, 6) for each in WANDERING]


DECOYS = [
    *((name, RISING) for name in ("stress_group", "Stress level", "Load level", "Load step", "Laststufe", "Load case")),
    *((name, RISING[::-1]) for name in ("Stress level", "Stress level no.", "Load group", "amplitude_index")),
    ("Stress class", [10 * each for each in RISING]),
    *((name, list(range(5, 17))) for name in ("f", "F", "f (Hz)", "Load frequency", "Load cell", "Loading rate")),
    ("f", list(range(17, 5, -1))),
    ("f", about(80, 1)),
    *((name, about(640, 5)) for name in ("Sigma_y (MPa)", "σ_UTS", "Yield stress", "Rp0,2 [MPa]", "Flow stress (MPa)")),
    *((name, about(640, 5)) for name in ("Strength (MPa)", "TS (MPa)", "Zugfestigkeit", "S_ut", "Fließspannung")),
    *((name, about(640, 5)) for name in ("Breaking stress (MPa)", "sigma_f (MPa)", "Tensile stress (MPa)")),
    *((name, 640) for name in ("Reference stress (MPa)", "Design stress", "Grip pressure (MPa)", "Nominal load (kN)")),
    *((name, about(205_000, 100)) for name in ("E (MPa)", "Young's modulus (MPa)", "Stiffness (N/mm)")),
    *((name, about(0.02, 0.001)) for name in ("N", "Nb", "S", "P", "Nb (%)", "N [wt%]", "S (wt.%)", "Nb content")),
    ("N (ppm)", about(80, 1)),
    ("S (ppm)", about(80, 1)),
    ("Sa (µm)", about(1.2, 0.1)),
    ("n", about(0.12, 0.01)),
    ("n (rpm)", 3000),
    ("N", list(range(1, 13))),
    *((name, 10_000_000) for name in ("Max cycles", "Run-out cycles", "Target life", "Grenzlastspielzahl")),
    ("Cycles per second", about(80, 1)),
    ("Cycles to crack initiation", [int(0.8 * each) for each in CYCLES]),
    ("Predicted life", [int(1.2 * each) for each in CYCLES]),
    *((name, [round(math.log10(each), 4) for each in CYCLES]) for name in ("LgN", "log10(N)", "logNf", "log cycles")),
    *((name, [round(math.log10(each), 4) for each in STRESS]) for name in ("LgS", "log10(S)", "log stress")),
    ("Stress / UTS", [each / 1000 for each in STRESS]),
    ("Stress (% of UTS)", [each / 10 for each in STRESS]),
    ("Stress level", [each / 1000 for each in STRESS]),
    ("Normalised stress", [each / 1000 for each in STRESS]),
    ("Min stress (MPa)", [each / 10 for each in STRESS]),
    ("Load (kN)", [each / 40 for each in STRESS]),
    ("Cycles (millions)", [each / 1e6 for each in CYCLES]),
]


@pytest.mark.parametrize(("header", "cells"), DECOYS)
@pytest.mark.parametrize("stress", ["S", "smax", "Stress (MPa)"])
def test_a_decoy_is_not_the_stress_or_the_life(tmp_path, stress, header, cells):
    decoy, true = [(header, cells)], [(stress, STRESS), *REST.items()]
    (series,), _ = read(tmp_path, csv_of(true + decoy if stress == "smax" else decoy + true))
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize(("header", "cells"), [each for each in DECOYS if each[0][0] in "Nn"])
def test_a_decoy_beside_a_bare_n(tmp_path, header, cells):
    (series,), _ = read(tmp_path, csv_of([(header, cells), ("S", STRESS), ("N", CYCLES), ("Result", RESULT)]))
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize(
    "headers",
    [
        ("Spanning (MPa)", "Aantal cycli"),
        ("Naprężenie [MPa]", "Liczba cykli"),
        ("Spänning", "Antal cykler"),
        ("Napětí", "Počet cyklů"),
        ("Gerilme", "Çevrim sayısı"),
        ("응력 진폭", "반복수"),
        ("Напряжение, МПа", "Число циклов"),
    ],
)
def test_further_languages(tmp_path, headers):
    (series,), _ = read(tmp_path, csv_of({headers[0]: STRESS, headers[1]: CYCLES, "Result": RESULT}))
    assert fitted_rows(series) == BASE


def test_a_unit_alone_does_not_make_the_stress(tmp_path):
    with pytest.raises(Doubt, match="could each be the stress"):
        read(tmp_path, csv_of({"Strength (MPa)": about(640, 5), "Niveau": STRESS} | REST))


def test_equal_headers_are_told_apart_by_letter(tmp_path):
    content = csv_of([("Stress", [2 * each for each in STRESS]), ("Stress", STRESS), *REST.items()])
    with pytest.raises(Doubt, match=r"“Stress” \(A\) and “Stress” \(B\).*the letter A or B"):
        read(tmp_path, content)
    (series,), _ = read(tmp_path, content, columns={"stress": "B"})
    assert (fitted_rows(series), list(series.own_columns)) == (BASE, ["Stress (column A)"])


@pytest.mark.parametrize(
    ("header", "label"),
    [
        *((name, "Torque / N·m") for name in ("Torque (Nm)", "Torque [N m]", "Drehmoment in Nm", "torque_Nm")),
        *((name, "Torque / N·m") for name in ("Couple (N.m)", "Torque amplitude, N-m", "扭矩/N·m", "Mt [Nm]")),
        *(
            (name, "Torque / lbf·ft")
            for name in ("Torque (lbf·ft)", "Torque (ft-lb)", "Torque, lb ft", "Torque ft.lbf")
        ),
        *((name, "Moment / N·m") for name in ("Bending moment (N*m)", "Biegemoment [Nm]", "M (N·m)", "Ma / Nm")),
    ],
)
def test_torque_and_moment(tmp_path, header, label):
    (series,), _ = read(tmp_path, csv_of({header: STRESS} | REST))
    assert (fitted_rows(series), series.stress_label) == (BASE, label)


@pytest.mark.parametrize(("header", "factor"), [("T (kN·m)", 1e-3), ("Moment (Nmm)", 1e3), ("Torque (lbf·in)", 12)])
def test_moments_in_other_units(tmp_path, header, factor):
    (series,), _ = read(tmp_path, csv_of({header: [f"{factor * each:.8g}" for each in STRESS]} | REST))
    assert [each.stress for each in series.specimens] == pytest.approx(STRESS)


@pytest.mark.parametrize(
    "columns",
    [
        {"Compressive stress (MPa)": [f"−{each}" for each in STRESS]},
        {"Load (kN)": [f"-{each}.0" for each in STRESS]},
        {"Druckspannung": [f"–{each} MPa" for each in STRESS]},
        {"Min stress (MPa)": [-each for each in STRESS]},
        {"σmax": [-each / 10 for each in STRESS], "σmin": [-each for each in STRESS]},
    ],
)
def test_compression(tmp_path, columns):
    (series,), notices = read(tmp_path, csv_of(columns | REST))
    assert fitted_rows(series) == BASE
    assert "compression" in notices


def test_one_negative_stress_is_a_slip(tmp_path):
    (series,), _ = read(tmp_path, csv_of(PLAIN, [-450, 50_000, "failed"]))
    assert (fitted_rows(series), bool(series.specimens[-1].problem)) == (BASE, True)


@pytest.mark.parametrize(
    "header",
    [
        *("Count", "Qty", "n", "Specimens", "# specimens", "No. of samples", "Number", "Number of units", "Anzahl"),
        *("Number in state", "Frequency", "Freq", "Weight", "counts", "n_specimens", "num_samples", "Multiplicity"),
        *("Häufigkeit", "Anzahl Prüflinge", "Nb d'éprouvettes", "Effectif", "试样数量", "Pieces", "Repetitions"),
    ],
)
def test_a_count_of_specimens(tmp_path, header):
    counts = [1] * 10 + [2, 0]
    (series,), notices = read(tmp_path, csv_of(PLAIN | {header: counts}))
    assert (fitted_rows(series), "counted_rows" in notices) == (BASE, True)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Count", list(range(1, 13))),
        ("Number", list(range(1, 13))),
        ("Number", [1, 2] * 6),
        ("Specimens", [1, 2] * 6),
        ("Frequency", [10] * 6 + [20] * 6),
        ("Frequency", [1] * 4 + [2] * 4 + [5] * 4),
        ("Frequency (Hz)", [1] * 11 + [2]),
        ("Weight", about(80, 1)),
        ("Weight (g)", WANDERING),
        ("Pore count", WANDERING),
        ("Number of cracks", WANDERING),
        ("Replicate", [1, 2] * 6),
        ("Replicates", [1, 2] * 6),
    ],
)
def test_what_is_no_count(tmp_path, header, cells):
    (series,), _ = read(tmp_path, csv_of(PLAIN | {header: cells}))
    assert fitted_rows(series) == BASE


@pytest.mark.parametrize(
    "headers",
    [
        ("Elastic strain amplitude", "Plastic strain amplitude", "Total strain amplitude"),
        ("elastic_strain", "plastic_strain", "strain"),
        ("εe", "εp", "εt"),
        ("Δεe/2", "Δεp/2", "Δε/2"),
        ("eps_a_el", "eps_a_pl", "eps_a_tot"),
        ("ε_a,e", "ε_a,p", "ε_a,t"),
        ("Elastische Dehnung", "Plastische Dehnung", "Gesamtdehnungsamplitude"),
        ("Déformation élastique", "Déformation plastique", "Déformation totale"),
        ("弹性应变幅", "塑性应变幅", "总应变幅"),
    ],
)
def test_of_several_strains_the_total_amplitude(tmp_path, headers):
    total = [each / 1e5 for each in STRESS]
    parts = [[f"{share * each:.6f}" for each in total] for share in (0.6, 0.4, 1)]
    strains = dict(zip(headers, parts, strict=True)) | {"Total strain range": [2 * each for each in total]}
    (series,), _ = read(tmp_path, csv_of(strains | REST))
    assert (series.quantity, [each.stress for each in series.specimens]) == ("strain", total)
    (series,), _ = read(tmp_path, csv_of(strains | PLAIN))
    assert (fitted_rows(series), [each.strain for each in series.specimens]) == (BASE, total)
    assert [each.plastic_strain for each in series.specimens] == list(map(float, parts[1]))


def test_a_faulty_row_of_many_specimens_is_named_once(tmp_path):
    _, notices = read(tmp_path, csv_of(PLAIN | {"Count": 1}, ["oops", 50_000, "failed", 900]))
    assert notices["bad_rows"].count("row 14") == 1
