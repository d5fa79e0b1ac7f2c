"""Follow the README and the how-to pages as a reader would, with a process for each command."""

import os
import re
import socket

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", ROOT / "docs/getting-started.md", *ROOT.glob("docs/how-to/*.md")]
# A block is a file if the text before it ends with the file's name.
BLOCK = re.compile(r"(?:`([\w/]+\.(?:py|yaml))`:\n\n)?^```(\w+)\n(.*?)^```", re.M | re.S)
# What made the environment that runs this test, and what would not end.
NOT_RUN = re.compile(r"(python3 -m venv|source |pip install|scripts/test|export |tensorboard )")
# A page's first block with one of these uses an extra, and runs in new interpreters.
EXTRA = re.compile(r"braindecode\.|eegdl export|=optuna|eegdl serve|=sklearn|haga2020|--board")
LOGIN_RUN = (
    "eegdl train model=logcov model.normalize=true data=eegmmidb protocol=unseen_subjects "
    "protocol.test_subjects=1-20 hydra.run.dir=run\n"
)
# What a page expects its reader to have.
GIVEN = {
    "server": LOGIN_RUN + "eegdl init run",
    "clusters": "eegdl train model=classifier hydra.run.dir=RUN",
    "own-data": """for n in 1 2 3; do for day in 1 2; do
        mkdir -p muse/p$n/2024-03-0$day; cp DIR/subject10$n/session$day/* muse/p$n/2024-03-0$day
    done; done""",
    "across-days": """mkdir lab; echo path,subject,session,date,sex >lab/manifest.csv
    for n in 1 2 3; do for day in 1 2 3; do
        cp DIR/S00$n/S00${n}R0$day.edf lab/$n$day.edf
        echo $n$day.edf,p$n,$day,2024-03-0$day,$((n % 2)) >>lab/manifest.csv
    done; done""",
    "transfer": """for n in 101 102 103; do for day in 1 2; do
        mkdir -p lab/p$n/day$day; cp DIR/subject$n/session$day/* lab/p$n/day$day
    done; done""",
    "evoked": """python -c 'import numpy as np, pathlib
from tests.helpers import noise, write_csv
marks = (np.arange(9600) % 96 == 32) * (1 + np.arange(9600) // 96 % 2)
for n, day in np.ndindex(3, 3):
    path = pathlib.Path(f"P300/subject{n + 1}/session{day + 1}/2017-02-0{day + 1}-15_45_13.csv")
    write_csv(path, np.r_[noise(3 * n + day, 2, 9600), marks[None]], ["TP9", "AF7", "Marker0"])'""",
    "own-network": """python -W ignore -c 'from braindecode.models import EEGNet
EEGNet(n_chans=2, n_outputs=3, n_times=320).save_pretrained("FOLDER")' >/dev/null""",
}
GIVEN_IN_PYTHON = {
    "own-data": """import mne
raw_1, raw_2, *ben = (
    mne.io.read_raw(f"DIR/S00{n}/S00{n}R0{run}.edf", preload=True) for n in "12" for run in "12"
)
epochs_1, epochs_2 = (mne.make_fixed_length_epochs(each, 2, preload=True) for each in ben)
"""
}


def as_script(block):
    """Leave out what is not run, and expect the exit status that a comment gives."""
    has_slurm, lines = os.environ.get("EEGDL_TEST_SLURM"), []
    for line in block.replace("\\\n", " ").splitlines():
        if not NOT_RUN.match(line) and (has_slurm or "cluster=" not in line):
            lines.append(re.sub(r"(.*)# exit ([12]): .*", r"(\1 && exit 9) || [ $? = \2 ]", line))
    # Each enrollment is a process, so four of the login page's ten people must do.
    script = "\n".join(lines).replace(" S005 S006 S007 S008 S009 S010;", ";")
    if "eegdl serve" not in script:
        return script
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    started = f"""eegdl serve --port {port} >log 2>&1 & trap "pkill -P $!" EXIT
    until grep -q serving log; do kill -0 $!; sleep 0.2; done"""
    script = re.sub(r"eegdl serve & sleep \d+", started, script.replace(":8000", f":{port}"))
    script = re.sub(
        r"(curl .*)# again, until it is (.*)", r"""until \1 | grep '\2'; do sleep 1; done""", script
    )
    return script.replace("curl ", "curl --silent --fail-with-body ")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=pytest.mark.xdist_group(group))
        for page in sorted(PAGES)
        for group in ["slurm" if page.stem == "clusters" else page.stem]
    ],
)
def test_every_command_and_snippet_runs(page, terminal, tmp_path):
    terminal(GIVEN.get(page.stem, ""))
    earlier, n_run = GIVEN_IN_PYTHON.get(page.stem, ""), 0
    tried = set()
    for name, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        cold = language == "sh" and not tried.issuperset(EXTRA.findall(block))
        tried.update(EXTRA.findall(block) if cold else ())
        if name:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            with (tmp_path / name).open("a", encoding="utf-8") as file:
                file.write(block)
        elif language == "sh":
            output, n_run = terminal(as_script(block), cold), n_run + 1
            assert "/verify" not in block or '"accepted":true' in output
        elif language == "python" and "--8<--" not in block:
            (tmp_path / "snippet.py").write_text(earlier + block, encoding="utf-8")
            terminal("python snippet.py")
            earlier += "".join(re.findall(r"^(?:from|import) .*\n", block, re.M))
    assert n_run
