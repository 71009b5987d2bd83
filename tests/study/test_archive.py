import io
import zipfile

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.study import load_study, write_example
from alm_engine.study.archive import archive_of, unpacked
from alm_engine.study.drafts import Draft, tables
from tests.study.small_fund import small_study

MEGABYTE = 2**20


@pytest.fixture(scope="module")
def study():
    return small_study()


@pytest.fixture(scope="module")
def members(study):
    with zipfile.ZipFile(io.BytesIO(archive_of(study))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def loaded(content):
    with unpacked(io.BytesIO(content), "study.zip") as file:
        return load_study(file)


@pytest.mark.parametrize("model", ["savings", "pension"])
def test_an_example_keeps_its_digest(model, tmp_path):
    example = load_study(write_example(model, tmp_path / "example"))
    (tmp_path / "one.zip").write_bytes(archive_of(example))
    assert load_study(tmp_path / "one.zip").digest == example.digest
    assert load_study(tmp_path / "one.zip", seed=7).settings.seed == 7


def test_files_with_different_columns_and_hand_edits_keep_the_digest(study):
    draft = tables.with_cell(Draft.of(study), "assets", "others.csv", 1, "income_yield", 0.04)
    draft = tables.with_copied_row(draft, "curve", "taux.csv", 0)
    assert draft.study.digest != study.digest
    assert loaded(archive_of(draft.study)).digest == draft.study.digest


def test_one_file_read_twice_keeps_the_digest(members, tmp_path):
    document = yaml.safe_load(members["study.yaml"])
    document["tables"]["mortality"] = [{"file": "both.csv", "sex": sex} for sex in "MF"]
    both = "age,qx,sex\n40,0.1,F\n41,0.2,F\n40,0.3,M\n41,0.4,M\n"
    study = loaded(zipped(members | {"study.yaml": yaml.dump(document), "both.csv": both}))
    assert study.tables.frames["mortality"]["qx"].tolist() == [0.3, 0.4, 0.1, 0.2]
    assert loaded(archive_of(study)).digest == study.digest


@settings(max_examples=8)
@given(st.sampled_from(["1e6", "010", "no", "a: b #c"]) | st.text(min_size=1, max_size=20))
def test_any_name_comes_back(study, name):
    assert loaded(archive_of(study.changed(name=name))).settings.name == name


def test_it_holds_clean_tables_in_which_no_text_is_a_formula(members):
    assert set(members) == {
        "study.yaml", "curve.csv", "assets-1.csv", "assets-2.csv", "policies.csv",
        "mortality-1.csv", "mortality-2.csv",
    }  # fmt: skip
    assert members["curve.csv"].splitlines()[:2] == [b"maturity,rate", b"1,0.02"]
    assert b",'=2+3," in members["assets-1.csv"]


def test_a_zipped_folder_opens_too(study, members):
    inside = {f"my study/{name}": content for name, content in members.items()}
    assert loaded(zipped(inside)).digest == study.digest


def test_it_names_no_file_outside_itself(members, tmp_path):
    (tmp_path / "curve.csv").write_bytes(members["curve.csv"])
    for outside in (str(tmp_path / "curve.csv"), "../curve.csv"):
        document = yaml.safe_load(members["study.yaml"]) | {"curve": outside}
        content = zipped(members | {"study.yaml": yaml.dump(document), outside: b"1"})
        with pytest.raises(InputError, match="not in this zip file"):
            loaded(content)


def test_what_is_not_an_exported_study_is_refused(members):
    whole = zipped(members)
    faults = {
        b"maturity,rate": "not a zip file",
        whole[: len(whole) // 2]: "damaged",
        whole[:60] + bytes(20) + whole[80:]: "damaged",
        zipped({"curve.csv": "1"}): "holds 0",
        zipped({"study.yaml": members["study.yaml"]}): "curve.csv, which is not in",
    }
    for content, cause in faults.items():
        with pytest.raises(InputError, match=cause):
            loaded(content)


def test_the_size_limits_hold(members):
    with pytest.raises(InputError, match=r"study\.zip: .* 50 MB"):
        loaded(bytes(50 * MEGABYTE + 1))
    with pytest.raises(InputError, match=r"curve\.csv: .* 50 MB"):
        loaded(zipped(members | {"curve.csv": bytes(50 * MEGABYTE + 1)}))
    with pytest.raises(InputError, match=r"unpacked: .* 500 MB"):
        loaded(zipped(members | dict.fromkeys("abcdefghij", bytes(50 * MEGABYTE))))
