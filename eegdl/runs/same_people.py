"""Find the tested subjects in a background cohort, or in the training data of earlier weights.

Two subjects are the same person if they share a name within one data set, or share a recording. For
equal names in two private data sets, the user's ``same_people`` decides.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, listing
from eegdl.recordings import Recording
from eegdl.recordings.origin import is_known
from eegdl.recordings.places import name_key
from eegdl.settings.selections import in_natural_order
from eegdl.training.provenance import SeenRecording, channel_hashes, origin_of

# A data set's key, and a subject's name in it.
Person = tuple[str, str]


class Matches(NamedTuple):
    """The seen recordings that are a tested one, are of its session, and are of its person."""

    same: list[SeenRecording]
    of_session: list[SeenRecording]
    of_person: list[SeenRecording]


class SeenIndex:
    """Look up the tested recordings of ``data`` among the ``seen`` ones, by name and by signal.

    ``last`` is a saved model's own run. Only renamed copies count: the run's audit covers the rest.
    """

    def __init__(
        self,
        data: DataModule,
        seen: Sequence[SeenRecording],
        same_people: bool | None,
        last: Sequence[SeenRecording] = (),
    ) -> None:
        self.data, self.same_people, self.last = data, same_people, {*map(id, last)}
        self.by_name, self.by_hash = defaultdict(list), defaultdict(list)
        for each in seen:
            self.by_name[name_key(each.subject)].append(each)
        for each in (*seen, *last):
            for text in each.hashes or ():
                self.by_hash[text].append(each)

    def find(self, recording: Recording) -> Matches:
        """Match a recording by its names, and by its signal under any name."""
        dataset, raw = origin_of(recording)
        own = {*channel_hashes(recording, self.data)} if self.by_hash else set()
        names = raw.subject, raw.session, raw.run
        copies = [
            each
            for text in own & self.by_hash.keys()
            for each in self.by_hash[text]
            if 2 * len(own.intersection(each.hashes or ())) >= len(each.hashes or ())
            and not (id(each) in self.last and (each.subject, each.session, each.run) == names)
        ]
        named = self.by_name[name_key(raw.subject)]
        person = [each for each in named if dataset and each[:2] == (dataset, raw.subject)]
        same = [each for each in person if (each.session, each.run) == names[1:]]
        person += self._namesakes(recording) if self.same_people else []
        session = [each for each in person if name_key(each.session) == name_key(raw.session)]
        return Matches(copies + same, copies + session, copies + person)

    def people(self) -> dict[Person, set[str]]:
        """Map each seen person who is also tested to their subject names in the tested data."""
        found = defaultdict(set)
        for recording in self._tested():
            for each in self.find(recording).of_person:
                found[each.dataset, each.subject].add(recording.subject)
        return found

    def open_names(self) -> list[str]:
        """Tested subjects who match a seen person by name only, if ``same_people`` is unset."""
        if self.same_people is not None:
            return []
        pairs = {(r.subject, each[:2]) for r in self._tested() for each in self._namesakes(r)}
        known = self.people() if pairs else {}
        return in_natural_order(name for name, other in pairs if name not in known.get(other, ()))

    def require_answer(self, source: str) -> None:
        """Raise ``InputError`` if there are ``open_names``. ``source`` starts the message."""
        if names := self.open_names():
            raise InputError(
                f"{source} people with the names of tested ones ({listing(names, 4)}).\n"
                "Set same_people=true if equal names mean one person, and same_people=false if "
                "they are other people."
            )

    def _tested(self) -> Iterable[Recording]:
        return (each for stack in self.data.stacks for each in stack)

    def _namesakes(self, recording: Recording) -> list[SeenRecording]:
        """Seen recordings with the same subject name in another data set, if both are private."""
        dataset, raw = origin_of(recording)
        return [
            each
            for each in ([] if is_known(dataset) else self.by_name[name_key(raw.subject)])
            if not is_known(each.dataset) and not (dataset and each.dataset == dataset)
        ]
