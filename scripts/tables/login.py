"""The tables of docs/results/login.md."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import permutations, product, takewhile
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from common import percent

from eegdl.errors import InputError
from eegdl.login import Decision, Login, Refused
from eegdl.login.enrollment_check import Others, extended, owners_part
from eegdl.login.gallery.self_check import Impostors
from eegdl.login.recognizer import Embeddings
from eegdl.login.signals import SignalInfo
from eegdl.recordings import EEGMAT, EEGMMIDB, Folder, Muse, Recording, Source
from eegdl.recordings.formats.dates import on_one_day

from .base import HEADBAND, Runs, merged

RUN = "model=brainprint protocol.lengths=[]"
TASKS, MUSE = "benchmark=eegmmidb_tasks", "benchmark=muse protocol.folds=[0]"
# The people of each cohort's fold 0.
EEGMAT_PEOPLE = range(0, 36, 4)
MUSE_PEOPLE = (108, 112, 204, 208, 304, 308, 1104, 1108, 1404, 1408, 1412, 1416)
MUSE_OTHERS = [101, 102, 103, 105, 106, 109, 110, 111, 202, 203, 205, 207, 209, 210, 211, 301]
MUSE_OTHERS += [302, 303, 305, 306, 307, 309, 1101, 1102, 1103, 1105, 1106, 1109, 1110, 1202]
SEVEN = (1, 2, 3, 4, 5, 15, 42)
# The two groups of the Muse cohort, by their numbers.
MUSE_GROUPS = {
    "101 to 309": "101-103,105,106,108-112,202-205,207-211,301-309",
    "1101 to 1416": "1101-1106,1108-1110,1202,1203,1205,1206,1209-1211,1215,1301,1302,1313,"
    "1401-1405,1408,1410-1416",
}
N_GALLERIES, N_USERS = 12, 8
AS_RECORDED = {"bad_channels": "keep"}  # The login repairs them itself.
NEW_CHECKS = ("not_eeg", "other_device", "replay")


class Case(NamedTuple):
    """A run, and people who enroll on run 1. With another run, they claim to be each other."""

    settings: str
    source: type[Source]
    people: tuple[int, ...] | range
    probe_run: int


CASES = {
    "EEGMMIDB": Case(TASKS, EEGMMIDB, range(1, 21), 3),
    "Its late runs": Case(f"{TASKS} protocol.test_subjects=[1-20,42]", EEGMMIDB, SEVEN, 13),
    "Its headband": Case(f"{TASKS} {HEADBAND}", EEGMMIDB, range(1, 21), 3),
    "eegmat": Case("benchmark=eegmat protocol.folds=[0]", EEGMAT, EEGMAT_PEOPLE, 2),
    "Muse": Case(MUSE, Muse, MUSE_PEOPLE, 2),
    "EEGMMIDB, `logcov`": Case(f"{TASKS} model=logcov", EEGMMIDB, range(1, 21), 3),
}

ADDITIONS = {name: CASES[name] for name in ("EEGMMIDB", "Its headband", "eegmat", "Muse")}


@cache
def recording_of(source: type[Source], root: Path, person: int, run: int) -> Recording:
    return source(root, person, run, **AS_RECORDED).load()[0]


def pieces(signal: np.ndarray, length: float) -> list[np.ndarray]:
    starts = range(0, signal.shape[1] - round(length) + 1, round(length))
    return [signal[:, start : start + round(length)] for start in starts]


def noise(slope: float, like: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    spectrum = np.fft.rfft(generator.normal(size=like.shape))
    signal = np.fft.irfft(spectrum / np.arange(1, spectrum.shape[1] + 1) ** (slope / 2))
    return signal / signal.std(axis=1, keepdims=True) * like.std(axis=1, keepdims=True)


def at_another_site(signal: np.ndarray, strength: float) -> np.ndarray:
    """Give each channel a smooth frequency response, and a little of the other channels."""
    generator, spectrum = np.random.default_rng(0), np.fft.rfft(signal)
    axis = np.pi * np.sqrt(np.linspace(0, 1, spectrum.shape[1]))
    waves = (generator.normal(size=(len(signal), 1)) * np.cos(k * axis) / k for k in range(1, 7))
    mixing = np.eye(len(signal)) + strength / 2 * generator.normal(size=(len(signal),) * 2)
    return mixing @ np.fft.irfft(spectrum * np.exp(strength * sum(waves))) if strength else signal


def identified(login: Login, probes: dict[str, Embeddings]) -> np.ndarray:
    """Strangers accepted and users identified: at the run's threshold, and at the gallery's."""
    context, rates = login._context, []
    with context.application.reading() as transaction:
        snapshot = context.snapshots.at(transaction)
        recognizer, everybody = snapshot.recognizer, snapshot.all_candidates(transaction)
    users = login.people
    for impostors, is_open in (
        (Impostors(), True),
        (snapshot.impostors, login.self_check.is_trusted),
    ):
        found = {}
        for name, probe in probes.items():
            scores = recognizer.combine(probe, recognizer.score(probe, everybody))
            needed = recognizer.thresholds(everybody, None, impostors, probe.n_windows)[0]
            found[name] = users[scores.argmax()] if is_open and scores.max() >= needed else None
        rates += [fmean(bool(who) for name, who in found.items() if name not in users)]
        rates += [fmean(found.get(name) == name for name in users)]
    return np.array(rates)


def claims(login: Login, signal: np.ndarray, sfreq: float) -> tuple[Decision, dict[str, bool]]:
    """Verify a signal as everybody. It is embedded only once, which a claim at a time is not."""
    context = login._context
    with context.application.reading() as transaction:
        snapshot = context.snapshots.at(transaction)
        recognizer, everybody = snapshot.recognizer, snapshot.all_candidates(transaction)
    try:
        if not login.self_check.is_trusted:
            raise Refused("untrusted", "")
        probe = recognizer.embed(signal, SignalInfo(sfreq))
    except Refused as refusal:
        return Decision.refusing(refusal), dict.fromkeys(login.people, False)
    scores = recognizer.combine(probe, recognizer.score(probe, everybody))
    needed = recognizer.thresholds(everybody.only(0), None, snapshot.impostors, probe.n_windows)
    passes = (scores >= needed).tolist()
    return Decision(True, None, None, ""), dict(zip(login.people, passes, strict=True))


def added(login: Login, visits: dict[str, list]) -> list[str]:
    """Try everybody's further recordings on every account, with the login's own two rules."""
    context, embedded = login._context, {}
    recognizer = context.snapshots.current().recognizer
    for name, (sfreq, *signals) in visits.items():
        with suppress(Refused):
            embedded[name] = [recognizer.embed(x, SignalInfo(sfreq), "enrollment") for x in signals]
            login.enroll_with_report(name, signals[0], sfreq=sfreq, force=True)
    with context.application.reading() as transaction:
        others = Others.at(context.snapshots.at(transaction), transaction)
    passes, accepted = defaultdict(list), []
    for (owner, (first, probe, *_)), (name, (_, _, *visits_of)) in product(
        embedded.items(), repeat=2
    ):
        for visit in visits_of:
            passes[name == owner].append(False)
            with suppress(Refused):
                owners_part(owner, visit, others)
                passes[name == owner][-1] = True
        if name != owner:
            pair = [recognizer.template_of(each.values) for each in (first, visit)]
            forced = extended(pair[0], visit, 0.5, others)
            variants = recognizer.candidates(
                [pair[0], forced, recognizer.merged_template(*pair, 0.5)]
            )
            scores = recognizer.combine(probe, recognizer.score(probe, variants))
            accepted.append((scores >= others.needed(variants.only(0), probe.n_windows)).tolist())
    counts = (
        (sum(passes[False]), len(passes[False])),
        (passes[True].count(False), len(passes[True])),
    )
    shares = (percent(each, 0) for each in np.mean(accepted, axis=0))
    return [*(f"{percent(n / total, 1)} ({n} of {total})" for n, total in counts), *shares]


def signal_of(
    runs: Runs, case: Case, login: Login, person: int, run: int
) -> tuple[np.ndarray, float]:
    recording = recording_of(case.source, runs.root, person, run).pick(login.channels)
    return recording.signal, recording.sfreq


@contextmanager
def enrolled(runs: Runs, case: Case) -> Iterator[Login]:
    runs(settings := merged(RUN, case.settings))
    with Login(runs.folder_of(settings), ":memory:") as login:
        for person in case.people:
            signal, sfreq = signal_of(runs, case, login, person, 1)
            with suppress(Refused):
                login.enroll_with_report(str(person), signal, sfreq=sfreq, force=True)
        yield login


def error_rates(runs: Runs, case: Case, login: Login, seconds: int, probed=None) -> list[float]:
    """FMR, FNMR, and the share of probes that are refused as no EEG or another device's."""
    genuine, impostor, causes = [], [], Counter()
    for person in probed or case.people:
        signal, sfreq = signal_of(runs, case, login, person, case.probe_run)
        for probe in pieces(signal, seconds * sfreq):
            decision, accepted = claims(login, probe, sfreq)
            causes[decision.cause in NEW_CHECKS] += 1
            genuine += [accepted.pop(str(person))] if str(person) in accepted else []
            impostor += accepted.values()
    return [fmean(impostor), 1 - fmean(genuine or [0]), causes[True] / causes.total()]


def fakes_accepted(runs: Runs, case: Case, login: Login) -> list[float]:
    """The share of claims that are accepted with each kind of false signal, of 2 and 10 s."""
    generator, shares = np.random.default_rng(0), []
    signals = [signal_of(runs, case, login, int(x), case.probe_run)[0] for x in login.people]
    sfreq = signal_of(runs, case, login, case.people[0], 1)[1]
    for kind in ("white", "pink", "hum", "mean"):
        accepted = []
        for seconds, n in product((2, 10), range(20)):
            start = round(2 * n * sfreq)
            users = [each[:, start : start + round(seconds * sfreq)] for each in signals]
            like, times = users[n % len(users)], np.arange(users[0].shape[1]) / sfreq
            hum = 50 * np.sin(2 * np.pi * (50 + n % 2 * 10) * times + like[:, :1])
            fake = {
                "white": noise(0, like, generator),
                "pink": noise(1, like, generator),
                "hum": hum + generator.normal(0, 2, like.shape),
                "mean": np.mean(generator.permutation(users)[:4], axis=0),
            }[kind]
            accepted += claims(login, fake, sfreq)[1].values()
        shares.append(fmean(accepted))
    return shares


def replays_accepted(runs: Runs, case: Case, login: Login) -> list[float]:
    """The share of replays that are accepted, and of fresh probes that are taken for one."""
    generator, replays, fresh = np.random.default_rng(0), [], []
    for name in login.people:
        signal, sfreq = signal_of(runs, case, login, int(name), case.probe_run)
        probes = pieces(signal, 4 * sfreq)[:10]
        decisions = [login.verify(name, each, sfreq=sfreq) for each in probes]
        fresh += [each.cause == "replay" for each in decisions]
        known = [probe for probe, accepted in zip(probes, decisions, strict=True) if accepted]
        for old in [*known[:3], *[signal_of(runs, case, login, int(name), 1)[0]] * 3]:
            cut = old[:, generator.integers(old.shape[1] - 2 * sfreq) :][:, : round(2 * sfreq)]
            replay = generator.uniform(0.8, 1.25) * cut
            replays.append(login.verify(name, replay, sfreq=sfreq).accepted)
    return [fmean(replays), fmean(fresh)]


def decisions(runs: Runs):
    rows = []
    for name, case in CASES.items():
        with enrolled(runs, case) as login:
            short, long = (error_rates(runs, case, login, seconds) for seconds in (2, 10))
            fakes, replays = fakes_accepted(runs, case, login), replays_accepted(runs, case, login)
            figures = [*short[:2], *long[:2], short[2] + replays[1], *fakes, replays[0]]
            users = f"{len(login.people)} of {len(case.people)}"
            rows.append([name, users, *(percent(each, 1) for each in figures)])
    rates = [f"{rate}, {n} s" for n in (2, 10) for rate in ("FMR", "FNMR")]
    fakes = ["White", "Pink", "Hum", "Mean of users", "Replays"]
    return ["Cohort", "Enrolled", *rates, "Lost to checks", *fakes], rows


def recipes(runs: Runs):
    def muse_with(count: int) -> str:
        people = ",".join(map(str, [*MUSE_OTHERS[:count], *MUSE_PEOPLE]))
        return f"{MUSE} data.subjects=[{people}]"

    own = f"data=muse protocol=cross_run data.subjects=[{','.join(map(str, MUSE_PEOPLE[:5]))}]"
    settings = {
        "All other Muse people": MUSE,
        "30 other Muse people": muse_with(30),
        "12 other Muse people": muse_with(12),
        "The five users themselves": f"{own} model.normalize=false",
        "EEGMMIDB's AF7 and AF8": f"{TASKS} data.channels=[AF7,AF8]",
    }
    rows = []
    for name, each in settings.items():
        case = Case(each, Muse, MUSE_PEOPLE[:5], 2)
        try:
            with enrolled(runs, case) as login:
                fmr = error_rates(runs, case, login, 2, MUSE_PEOPLE[5:])[0] if login.people else 0
                fnmr = error_rates(runs, case, login, 2)[1] if login.people else 1
                state = f"{len(login.people)} enrolled, `{login.self_check.state}`"
                rows.append([name, state, percent(fmr, 1), percent(fnmr, 1)])
        except InputError as error:
            if "has no threshold" not in str(error):
                raise
            rows.append([name, "`init` refuses", "", ""])
    return ["Trained on", "Outcome", "Strangers accepted", "FNMR"], rows


def sites(runs: Runs):
    rows = []
    for (own, other), strength in product(permutations(MUSE_GROUPS), (0, 0.1, 0.2)):
        tested = ",".join(MUSE_GROUPS[own].replace("-", ",").split(",")[:2])
        settings = f"{MUSE} data.subjects=[{MUSE_GROUPS[own]}] protocol.test_subjects=[{tested}]"
        signals = defaultdict(dict)
        for each in Muse(runs.root, MUSE_GROUPS[other].split(","), crop=120, **AS_RECORDED).load():
            signals[each.run].setdefault(each.subject, at_another_site(each.signal, strength))
        generator, probes, rates, n_refused = np.random.default_rng(0), {}, [], 0
        for _ in range(N_GALLERIES):
            with enrolled(runs, Case(settings, Muse, (), 2)) as login:
                recognizer = login._context.snapshots.current().recognizer
                for name, signal in signals["2"].items() if not probes else ():
                    with suppress(Refused):
                        probes[name] = recognizer.embed(signal, SignalInfo(256))
                for name in generator.permutation([*signals["1"]]).tolist():
                    with suppress(Refused):
                        if len(login.people) < N_USERS:
                            report = login.enroll_with_report(name, signals["1"][name], force=True)
                            n_refused += bool(report.matches)
                rates.append(identified(login, probes))
        figures = [*np.mean(rates, axis=0), n_refused / N_GALLERIES / N_USERS]
        rows.append([own, other, strength or "none", *(percent(x, 1) for x in figures)])
    columns = [f"{x}, {at}" for at in ("run's", "gallery's") for x in ("Strangers", "Users")]
    return ["Trained on", "Enrolled", "Simulated site", *columns, "Need `--force`"], rows


def additions(runs: Runs):
    rows = []
    for name, case in {**ADDITIONS, "Muse, other days": None}.items():
        with enrolled(runs, (case or ADDITIONS["Muse"])._replace(people=())) as login:
            visits = halves(runs, case, login) if case else other_days(runs)
            rows.append([name, *added(login, visits)])
    owner = ["Owner's probes before", "after a forced stranger", "if it were merged"]
    return ["Cohort", "Strangers' additions that pass", "True additions refused", *owner], rows


def halves(runs: Runs, case: Case, login: Login) -> dict[str, list]:
    """Each person enrolls on run 1, adds half of another run, and probes with the rest."""
    visits = {}
    for person in case.people:
        (first, sfreq), (later, _) = (
            signal_of(runs, case, login, person, run) for run in (1, case.probe_run)
        )
        added, probe = pieces(later, later.shape[1] // 2)
        visits[str(person)] = [sfreq, first, probe, added]
    return visits


def other_days(runs: Runs) -> dict[str, list]:
    """Each person enrolls on one file, probes with the next, and adds each of another day's."""
    by_person = defaultdict(list)
    for each in sorted(Folder(runs.find("P300"), **AS_RECORDED).load(), key=lambda r: r.start_time):
        by_person[each.subject].append(each)
    return {
        name: [256, first.signal, second.signal]
        + [r.signal for r in later if not on_one_day(r.start_time, first.start_time)]
        for name, (first, second, *later) in by_person.items()
    }


def days(runs: Runs):
    rows = []
    with enrolled(runs, ADDITIONS["Muse"]._replace(people=())) as login:
        for name, (sfreq, first, second, *_) in (visits := other_days(runs)).items():
            login.enroll_with_report(name, [first, second], sfreq=sfreq)
        for name, (sfreq, _, _, *later) in visits.items():
            probes = [probe for each in later for probe in pieces(each, 10 * sfreq)]
            found = [claims(login, probe, sfreq)[1] for probe in probes]
            own = sum(each.pop(name) for each in found)
            others = [ok for each in found for ok in each.values()]
            rows.append([name, f"{own} of {len(found)}", f"{sum(others)} of {len(others)}"])
    return ["Person", "Accepted as themselves", "Accepted as another"], rows


def streams(runs: Runs):
    rows = []
    for memory in (2, 10, 30):
        with enrolled(runs, case := CASES["EEGMMIDB"]) as login:
            accepted, delays = [], []
            for user in range(1, 6):
                own, chunks = (
                    pieces(signal_of(runs, case, login, each, 3)[0], 320)[:30]
                    for each in (user, user + 10)
                )
                stream = login.stream(str(user), memory=memory)
                accepted += [stream.add(each).accepted for each in own]
                delays.append(2 + 2 * len([*takewhile(stream.add, chunks)]))
            labels = [f"{n:g} s" if n <= 2 * len(chunks) else "never" for n in delays]
            worst = labels[delays.index(max(delays))]
            rows.append(
                [f"{memory} s", percent(fmean(accepted), 1), f"{median(delays):g} s", worst]
            )
    return ["`memory`", "Time accepted", "Until a stranger is refused, median", "Longest"], rows


TABLES = {f"login_{x.__name__}": x for x in (decisions, days, additions, recipes, sites, streams)}
