import subprocess
import sys

from typer.testing import CliRunner

from alm_engine.cli import read
from alm_engine.readers import KINDS, ReadOptions
from app import main


def run(tmp_path, content, *arguments):
    path = tmp_path / "file.csv"
    path.write_text(content, encoding="utf-8")
    return CliRunner().invoke(main, ["read", "curve", str(path), *arguments])


def test_a_question_names_the_flag_that_answers_it(tmp_path):
    content = "Maturité;Taux;Source\n1;2,076;a\n2;2,16;a"
    first = run(tmp_path, content)
    assert (first.exit_code, first.stdout) == (2, "")
    assert "--units 'rate=…'" in first.stderr
    second = run(tmp_path, content, "--units", "rate=percent")
    assert second.stdout == "maturity,rate\n1,0.02076\n2,0.0216\n"


def test_a_malformed_answer(tmp_path):
    assert "name=value" in run(tmp_path, "", "--columns", "rate").stderr
    assert "rates: must be" in run(tmp_path, "", "--rates", "pc").stderr


def test_the_command_offers_every_kind_and_option():
    assert all(kind in read.KINDS for kind in KINDS)
    assert set(ReadOptions.model_fields) <= set(read.read.__annotations__)


def test_importing_the_readers_loads_no_pandas():
    code = "import sys, alm_engine.readers; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
