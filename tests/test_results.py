"""scripts/results.py, on generated files and a manual of one page."""

import importlib
import sys
from pathlib import Path

import pytest

from tests.helpers import noise, write_edf

BENCHMARKS = ["eegmmidb_headband", "eegmmidb_rest"]
SMALL = ["data.subjects=1-4", "protocol.n_folds=2", "protocol.development=0", "protocol.lengths=[]"]


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "scripts")
    monkeypatch.setattr(sys, "argv", ["results.py"])
    known = set(sys.modules)
    module = importlib.import_module("results")
    monkeypatch.setattr(module, "DOCS", tmp_path)
    yield module
    for name in set(sys.modules) - known:
        if name.partition(".")[0] in ("results", "tables", "common"):
            del sys.modules[name]


def test_it_resumes_and_repeats_only_what_is_selected(script, tmp_path, monkeypatch):
    for person, run in ((person, run) for person in range(1, 5) for run in (1, 2)):
        path = tmp_path / f"edf/S{person:03}/S{person:03}R{run:02}.edf"
        write_edf(path, person * noise(10 * person + run), labels=("Af7.", "Af8.", "Tp7.", "Tp8."))
    base = sys.modules["tables.base"]
    train = base.result
    monkeypatch.setattr(base, "result", lambda *x, **options: train(*x, *SMALL, **options))
    (page := tmp_path / "page.md").write_text("Before\n<!-- benchmarks -->\n<!-- end -->\nAfter\n")
    table = script.csv_path("benchmarks")
    base.write_csv(table, [script.benchmarks.HEADER, ["eegnet", "muse", *"12345678"]])

    def fitted_anew(*options):
        """Run the script. Return the folds that it has fitted, and the table."""
        fits = "runs/*/fold*/model.json"
        before = {path: path.stat().st_mtime_ns for path in tmp_path.glob(fits)}
        script.main([f"{tmp_path}/edf", "--folder", f"{tmp_path}/runs", *options])
        new = [p for p in tmp_path.glob(fits) if before.get(p) != p.stat().st_mtime_ns]
        return sorted(path.parent for path in new), table.read_text(encoding="utf-8")

    selected = ["--models", "mcl", "--benchmarks"]
    folds, first = fitted_anew(*selected, *BENCHMARKS)
    assert len(folds) == 4
    assert "eegnet,muse,1,2,3,4,5,6,7,8\nmcl,eegmmidb_headband," in first
    assert "Control: offsets alone,eegmmidb_rest," in first
    shown = page.read_text(encoding="utf-8")
    assert shown.startswith("Before\n") and shown.endswith("|\n<!-- end -->\nAfter\n")
    assert "| `eegnet` | 1 <small>2" in shown and "| `mcl` |  | " in shown

    # An interruption in the first run's second fold.
    folds[1].rename(tmp_path / "lost")
    (folds[1].parent / "metrics.json").unlink()
    assert fitted_anew(*selected, *BENCHMARKS) == ([folds[1]], first)
    assert fitted_anew(*selected, BENCHMARKS[1], "--again") == (folds[2:], first)

    with pytest.raises(SystemExit):
        fitted_anew("pairnet", "--models", "mcl", "--again")


def test_a_page_keeps_its_choice_of_rows_and_columns(script, tmp_path):
    marked = "<!-- t -->\n| Name | B |\n| --- | --- |\n|  | {} |\n| `y` | {} |\n<!-- end -->\n"
    (page := tmp_path / "page.md").write_text(marked.format(0, 0))
    script.publish("t", ["Name", "A", "B"], [["", 1, 2], ["`x`", 3, 4], ["`y`", 5, 6]])
    assert page.read_text() == marked.format(2, 6)
    assert script.csv_path("t").read_text() == "Name,A,B\n,1,2\nx,3,4\ny,5,6\n"
