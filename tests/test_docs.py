import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def block(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_readme_shows_the_examples_real_answer(post):
    request = json.loads((ROOT / "examples" / "index_tranches.json").read_text())
    answer, shown = post("/v1/tranches/price", **request), json.loads(block("README.md", "json"))
    for printed, real in zip(shown.pop("tranches"), answer["tranches"], strict=False):
        assert printed.pop("par_spread_bp") == round(real["par_spread_bp"], 2)
        assert printed == {field: round(real[field], 5) for field in printed}
    assert shown == {field: answer[field] for field in shown}


def test_the_engine_example_runs():
    names = {}
    exec(block("docs/architecture.md", "python"), names)
    # An index trades a little inside the mean of its names' spreads, as wide names leave it sooner.
    assert names["index"].par_spread == pytest.approx(0.8 * 0.0045 + 0.2 * 0.0140, rel=0.02)
