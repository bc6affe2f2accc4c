"""Series and fits for the tests."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from pypdf import PdfReader

from fatigue_core import Analysis, Series, Specimen, fit_series
from fatigue_core.models import MODELS
from fatigue_core.project.opening import open_file
from fatigue_resources import EXAMPLES

ROOT = Path(__file__).resolve().parents[1]


def shared_path(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is not in ../shared/data")
    return path


def shared(name):
    return open_file(shared_path(f"{name}.csv"))[0].series[0]


def example(name):
    (found,) = (each for each in EXAMPLES if each.title.startswith(name))
    return open_file(found.path)[0].series[0]


def series_of(*rows, **fields):
    """Rows are (stress, cycles) or (stress, cycles, origin). Negative cycles mark a run-out."""
    specimens = (
        Specimen(f"T{number}", float(stress), float(abs(cycles)), cycles < 0, *origin)
        for number, (stress, cycles, *origin) in enumerate(rows, 1)
    )
    return Series(specimens=tuple(specimens), **fields)


def analysed(series, model, fixed=None, **options):
    return replace(series, analysis=Analysis(model, {name: str(text) for name, text in options.items()}, fixed or {}))


def fitted(series, model, fixed=None, **options):
    return fit_series(analysed(series, model, fixed, **options))


def values(fit):
    return {name: estimate.value for name, estimate in fit.parameters.items()}


def codes(result):
    return {notice.code for notice in result.notices}


def printed(text):
    """Equal to the value as printed, to half a unit of its last digit."""
    return pytest.approx(float(text), rel=0, abs=0.5001 * 10.0 ** Decimal(text).as_tuple().exponent)


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


# The curves of `strain-life` are those of `coffin-manson`, over strain.
CURVE_MODELS = [name for name, model in MODELS.items() if model.draws_curves and name != "strain-life"]
# model: an example that it suits
SUITED = dict.fromkeys(MODELS, "20MnCr5") | {"box-cox": "Cast steel", "duplex": "Ti-6Al-4V", "crack-growth": "H13"}
SUITED |= {"mean-stress": "5086", "defects": "Cast steel", "weld": "Welded"}
