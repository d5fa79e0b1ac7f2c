"""Ranks that no parent watches, as under srun. Gloo stands in for NCCL."""

from contextlib import ExitStack

import pytest

from tests.helpers import RESUMABLE, start

pytestmark = pytest.mark.slow

RANK = """
import os, sys, time, torch
from datetime import timedelta
from eegdl.training import distributed, watchdog

watchdog._SECONDS_TO_EXIT = 3
rank, event = int(sys.argv[1]), sys.argv[2]
with distributed.Ranks(rank, 4, rank).connected(torch.device("cpu")) as ranks:
    ranks.all_gather(None)
    if event == "upload":
        torch.distributed.distributed_c10d._set_pg_timeout(timedelta(seconds=1))
        time.sleep(5 if rank == 0 else 0)
    elif rank == 2 and event == "error before upload":
        try:
            with distributed.announcing_failure():
                1 / 0
        finally:
            time.sleep(300)
    elif rank == 2:
        os.kill(os.getpid(), 9) if event == "kill" else sys.exit(143) if event == "stop" else 1 / 0
    elif rank == 3:
        ranks.all_gather(None)
    else:
        time.sleep(300)  # As in an NCCL operation, which notices nothing.
"""


def outcomes_of(processes):
    with ExitStack() as stack:
        started = [stack.enter_context(each) for each in processes]
        return [(each.communicate(timeout=120)[0], each.returncode) for each in started]


def four_ranks(event, folder):
    variables = {"EEGDL_RENDEZVOUS_DIR": str(folder), "GLOO_SOCKET_IFNAME": "lo"}
    return outcomes_of(
        start(n, event, command=["-Wignore", "-c", RANK], **variables) for n in range(4)
    )


@pytest.mark.parametrize(
    ("event", "cause"),
    [("error", "Rank 2 of this run has failed. ZeroDivisionError"), ("kill", "It was killed")],
)
def test_all_ranks_end_with_the_first_cause(event, cause, tmp_path):
    outcomes = four_ranks(event, tmp_path)
    assert all(status for _, status in outcomes)
    assert [cause in output for output, _ in outcomes] == [True, True, False, True]


def test_an_upload_does_not_delay_the_news_of_a_failure(tmp_path):
    outcomes = four_ranks("error before upload", tmp_path)
    assert all(status and "ZeroDivisionError" in output for output, status in outcomes)


def test_a_rank_that_is_told_to_stop_is_no_failure(tmp_path):
    assert [(output, bool(status)) for output, status in four_ranks("stop", tmp_path)] == 4 * [
        ("", True)
    ]


def test_a_slow_upload_does_not_count_against_the_timeout(tmp_path):
    assert four_ranks("upload", tmp_path) == 4 * [("", 0)]


def test_a_rank_that_cannot_read_the_data_ends_the_other(tmp_path):
    def rank(number, *more):
        variables = dict.fromkeys(["RANK", "LOCAL_RANK"], str(number))
        variables |= dict.fromkeys(["WORLD_SIZE", "LOCAL_WORLD_SIZE"], "2")
        variables |= {"EEGDL_RENDEZVOUS_DIR": str(tmp_path), "GLOO_SOCKET_IFNAME": "lo"}
        ddp = ["trainer=ddp", "trainer.accelerator=cpu", f"hydra.run.dir={tmp_path / 'run'}"]
        return start(*RESUMABLE, "protocol.folds=[0]", *ddp, *more, **variables)

    for output, status in outcomes_of([rank(0), rank(1, "data.channels=[Nowhere]")]):
        assert (status, "Nowhere" in output, "Traceback" in output) == (2, True, False), output
