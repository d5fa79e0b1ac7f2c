"""Measure the controls and explanations, and write them into docs/results/benchmarks.md.

Usage: OMP_NUM_THREADS=1 python scripts/table_controls.py DIR    (DIR holds the three cohorts)
"""

from common import Page, percent

from eegdl.evaluation.ablation import CHANGES
from eegdl.reports.text import CONTROLS
from eegdl.runs.explanation import explain

BENCHMARKS = ["eegmat", "eegmmidb_headband", "eegmmidb_rest", "eegmmidb_tasks", "muse"]
COHORTS, MODELS = ["eegmmidb_rest", "eegmat", "muse"], ["brainprint", "envelopenet"]


class Controls(Page):
    def controls(self):
        # They do not depend on the model.
        runs = [self._run(f"benchmark={each} model=mcl")["controls"] for each in BENCHMARKS]
        rows = [
            [label.capitalize(), *(percent(run[name]["eer"], 1) for run in runs)]
            for name, label in CONTROLS.items()
        ]
        return ["Control", *BENCHMARKS], rows

    def explanations(self):
        header, columns = ["Part"], []
        for benchmark in COHORTS:
            for model in MODELS:
                self._run(settings := f"benchmark={benchmark} model={model} protocol.folds=[2]")
                found = explain(folder := self._folder_of(settings).resolve(), {}, folder)
                parts = [each for each in found["components"] if not each["channels"]]
                places = [each for each in found["components"] if each["channels"]]
                column = {"none": percent(found["eer"], 1)}
                column |= {each["name"].partition(",")[0]: cell(each) for each in parts}
                worst = max(places, key=lambda each: each["swapped"])
                columns.append(
                    column | {"worst channel or region": f"{cell(worst)} {worst['name']}"}
                )
                header.append(f"`{model}`, {benchmark}")
        return header, [[name, *(each[name] for each in columns)] for name in columns[0]]


def cell(part) -> str:
    return " / ".join(percent(part[change], 1) for change in CHANGES)


if __name__ == "__main__":
    Controls.rewrite("benchmarks", __doc__)
