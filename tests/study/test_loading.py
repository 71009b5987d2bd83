import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import BaseModel

from alm_engine.errors import InputError
from alm_engine.study import Study, load_study, write_example
from alm_engine.study.yaml_file import parse_yaml


@pytest.fixture
def file(tmp_path):
    return write_example("savings", tmp_path)


def refusal(file, *overrides):
    with pytest.raises(InputError) as caught:
        load_study(file, overrides=overrides)
    return str(caught.value)


def rewrite(file, old, new):
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("solvncy.years=30", ["study.yaml: solvncy", "Did you mean 'solvency'?"]),
        ("classes.equity.exposur=1", ["classes.equity.exposur", "'exposure'"]),
        ("impairment.barrier=80", ["impairment.barrier", "write 0.05 for 5%"]),
        ("solvency.scenarios=200000", ["solvency.scenarios", "100000"]),
        ("solvency.years=121", ["solvency.years", "120"]),
        ("grid.axes.equity.max=0.9", ["grid.axes", "cannot sum to one"]),
        ("scores.book_retrun={}", ["scores.book_retrun", "'book_return'"]),
        ("shocks.bad=double_hot", ["shocks.bad", "'double_hit'"]),
        ("accounts.capital=1000000", ["does not balance", "Set the capital to"]),
        ("tables.assets=absent.csv", ["tables.assets", "no file", "absent.csv"]),
        ("format_version=3", ["format_version is 3", "Upgrade"]),
        ("model=saving", ["model", "'savings'"]),
        ("seed", ["dotted.key=value"]),
        ("seed.first=3", ["no 'first' inside 1"]),
    ],
)
def test_a_fault_is_named_with_its_place(file, override, words):
    message = refusal(file, override)
    assert [word for word in words if word not in message] == [], message


def test_all_faults_are_listed_at_once(file):
    assert len(refusal(file, "sead=1", "lapses.structural=2", "name=").splitlines()) == 3


def test_too_large_a_grid_is_refused_before_any_table_is_read(file):
    message = refusal(file, "grid.axes.equity={min: 0, max: 0.2, step: 0.0001}", "tables.assets=x")
    assert message.startswith("study.yaml: grid.axes: 24,012 allocations exceed")  # 2,001 × 12


def test_the_capital_offered_closes_the_gap(file):
    offered = re.search(r"capital to ([\d,]+)", refusal(file, "accounts.capital=1"))[1]
    assert float(offered.replace(",", "")) == load_study(file).settings.accounts.capital


def test_a_missing_study_is_named(tmp_path):
    assert "study.yaml: there is no such file" in refusal(tmp_path)


def test_a_key_given_twice_is_refused_with_its_line(file):
    rewrite(file, "seed: 1\n", "seed: 1\nseed: 2\n")
    line = file.read_text().splitlines().index("seed: 2") + 1
    assert f"line {line}: the key 'seed' is given twice" in refusal(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_by_a_windows_editor_reads_the_same(file, encoding):
    text = file.read_text().replace("Example savings fund", "Épargne général à cœur")
    file.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_study(file).settings.name == "Épargne général à cœur"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a: " + "[" * 5000, "20 levels"),
        ("a: &a [*a]", "20 levels"),
        ("#" * 1_000_001, "1 MB"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12)),
            "1 MB",
        ),
    ],
    ids=["deep", "circular", "long", "aliases"],
)
def test_yaml_beyond_a_limit_is_refused_by_that_limit(file, text, limit):
    file.write_text(text)
    assert limit in refusal(file)


def test_numbers_are_plain_decimals():
    assert parse_yaml("[1e6, 1_000, .5, 1:30]", "") == [1_000_000, 1000, 0.5, "1:30"]


@given(st.text("ab:-[]{}&*!|>'\"%#\n\t 1.", max_size=60))
def test_any_text_is_read_or_refused(text):
    try:
        document = parse_yaml(text, "source")
    except InputError as error:
        document = str(error)
        assert document.startswith("source")
    assert isinstance(document, dict | list | set | str | float | int | bytes | None)


def test_the_digest_follows_content_and_not_file_names(file):
    before = load_study(file)
    (file.parent / "assets.csv").rename(file.parent / "inventory.csv")
    rewrite(file, "assets: assets.csv", "assets: inventory.csv")
    assert load_study(file).digest == before.digest
    rescored = load_study(file, overrides=["accept.min_score=100"])
    assert rescored.digest != before.digest
    assert rescored.fund_digest == before.fund_digest
    assert load_study(file, seed=2).fund_digest != before.fund_digest


def test_a_study_survives_json(file):
    study = load_study(file)
    again = Study.from_json(study.to_json())
    assert (again.digest, again.settings) == (study.digest, study.settings)


def test_the_examples_swaps_give_eiopas_published_curve(file, real_data):
    workbook = real_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    published = load_study(file, curve=workbook).curve.rates
    assert load_study(file).curve.rates[:150] == pytest.approx(published[:150], abs=5.1e-6)


def test_an_edited_example_is_not_overwritten(file):
    rewrite(file, "seed: 1", "seed: 7")
    with pytest.raises(InputError, match="differs from the example"):
        write_example("savings", file.parent)
    assert "seed: 7" in file.read_text()


def keys_of(section):
    for key, value in section:
        yield key
        parts = value.values() if isinstance(value, dict) else [value]
        for part in parts:
            if isinstance(part, BaseModel):
                yield from keys_of(part)


@pytest.mark.parametrize("kind", ["savings", "pension"])
def test_the_manual_names_every_key(kind, tmp_path):
    pages = Path(__file__).parents[2].glob("docs/*.md")
    manual = "".join(page.read_text("utf-8") for page in pages)
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`+([^`]+)`+", manual))))
    settings = load_study(write_example(kind, tmp_path)).settings
    assert set(keys_of(settings)) - quoted == set()
