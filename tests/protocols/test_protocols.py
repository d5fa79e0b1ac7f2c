from itertools import combinations

import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.protocols import CrossRun, CrossSession, Fold, RandomKFold, SegmentCV, TimeBlocked
from eegdl.protocols.audit import audit
from eegdl.protocols.protocol import FITTED_ROLES
from tests.helpers import table_of


def audited(table, folds):
    return audit(({r: table[f.rows(r)] for r in FITTED_ROLES}, table[f.probe]) for f in folds)


def distances(table, first, second):
    """Seconds between all pairs of windows of one recording; negative if they overlap."""
    a, b = table[first], table[second]
    apart = np.maximum(a.start[:, None] - b.stop, b.start - a.stop[:, None])
    return apart[a.group[:, None] == b.group]


@pytest.mark.parametrize("seed", range(15))
def test_time_blocked_keeps_its_gap_and_probes_everything_once(seed):
    generator = np.random.default_rng(seed)
    gap, hop = generator.choice([0, 0.7, 3]), generator.choice([0.5, 1.5, 2])
    table = table_of(generator.integers(40, 70), hop, n_chans=generator.integers(1, 3), people=2)
    folds = TimeBlocked(int(generator.integers(2, 7)), gap=gap).split(table)
    assert sorted(np.concatenate([fold.probe for fold in folds])) == list(range(len(table)))
    for fold in folds:
        for pair in combinations((fold.enroll, fold.development, fold.probe), 2):
            assert (distances(table, *pair) >= gap - 1e-9).all()
    assert audited(table, folds).leakage == []


def test_time_blocked_drops_no_more_than_the_gap_needs():
    table = table_of(n_windows=10, hop=2)
    (fold,) = TimeBlocked(folds=[2], gap=2, development=0).split(table)
    assert set(table.start[fold.probe]) == {8, 10}
    assert set(table.start[fold.enroll]) == {0, 2, 4, 14, 16, 18}


def test_no_piece_of_preprocessing_holds_both_probes_and_enrollment():
    table = table_of(n_windows=79, piece=10)

    def pieces(rows):
        return {*(table.start[rows] // 10), *((table.stop[rows] - 0.01) // 10)}

    for fold in TimeBlocked().split(table):
        assert len(fold.development)
        assert not pieces(fold.probe) & (pieces(fold.enroll) | pieces(fold.development))


def test_random_kfold_partitions_each_person_and_follows_its_seed():
    table = table_of()
    folds = RandomKFold(seed=0).split(table)
    assert sorted(np.concatenate([fold.probe for fold in folds])) == list(range(len(table)))
    for fold in folds:
        assert sorted([*fold.enroll, *fold.development, *fold.probe]) == list(range(len(table)))
        assert set(np.unique(table.subject[fold.probe], return_counts=True)[1]) == {24}
    assert (RandomKFold(seed=0, folds=3).split(table)[0].probe == folds[3].probe).all()
    assert (RandomKFold(seed=1).split(table)[3].probe != folds[3].probe).any()


def test_segment_cv_uses_windows_inside_the_first_segments():
    table = table_of(n_windows=50, hop=1.5)
    folds = SegmentCV().split(table)
    assert set(table.start[folds[1].probe]) == {10.5, 12, 13.5, 15, 16.5, 18}
    assert table.stop[folds[1].enroll].max() <= 60
    assert audited(table, folds).leakage == []


def test_cross_run_and_cross_session_keep_their_sides_apart():
    table = table_of(runs=("1", "2", "10"))

    def names(rows, field):
        return {getattr(group, field) for group, _ in table[rows].by_group()}

    (fold,) = CrossRun(hold_out="ends").split(table)
    assert names(fold.enroll, "runs") == names(fold.development, "runs") == {("1",), ("2",)}
    assert names(fold.probe, "runs") == {("10",)}
    assert audited(table, [fold]).same_session
    (fold,) = CrossSession(probe_sessions=1).split(table)
    assert (names(fold.enroll, "session"), names(fold.probe, "session")) == ({"2"}, {"1"})
    assert not audited(table, [fold]).same_session


@pytest.mark.parametrize(
    ("table_options", "leaks"),
    [
        ({"hop": 1.5, "n_chans": 4}, ["other channels", "overlap in time"]),
        ({"hop": 1.5}, ["overlap in time"]),
        ({"hop": 2}, ["alternate"]),
    ],
)
def test_the_audit_names_each_leak_of_a_random_split(table_options, leaks):
    table = table_of(**table_options)
    found = " ".join(audited(table, RandomKFold(development=0).split(table)).leakage)
    for leak in ("other channels", "overlap in time", "themselves"):
        assert (leak in found) == (leak in leaks)
    assert leaks[0] in found


def test_the_audit_names_a_piece_that_was_cleaned_across_the_split():
    table = table_of(hop=2, piece=10)
    assert audited(table, SegmentCV().split(table)).leakage == []
    (leak,) = audited(table, SegmentCV(segment=4).split(table)).leakage
    assert "cleaned by wICA together with enrollment" in leak


def test_the_audit_counts_probes_that_serve_as_development_data():
    table = table_of(hop=2)
    (honest,) = CrossRun().split(table)
    fold = Fold(0, honest.enroll, honest.probe, development=honest.probe[::2])
    (leak,) = audited(table, [fold]).leakage
    assert leak.startswith("50 % of the probes are themselves part of the development data")


@pytest.mark.parametrize(
    ("split", "message"),
    [
        (lambda: TimeBlocked().split(table_of(people=1)), "at least 2"),
        (lambda: TimeBlocked().split(table_of(n_windows=4)), "too few for 5 blocks"),
        (lambda: TimeBlocked(gap=100).split(table_of()), "no window to enroll"),
        (lambda: TimeBlocked(folds=[5]), "protocol.folds asks for 5"),
        (lambda: SegmentCV().split(table_of(n_windows=20)), "no window to probe"),
        (lambda: CrossRun().split(table_of(runs=("1",))), "needs two runs"),
        (lambda: CrossRun([1, 2], [2]).split(table_of()), "both hold 2"),
        (lambda: CrossRun([1, 2]).split(table_of()), "leaves the other none"),
        (lambda: CrossSession([3]).split(table_of()), "enroll_sessions asks for 3"),
    ],
)
def test_impossible_splits_are_refused(split, message):
    with pytest.raises(InputError, match=message):
        split()
