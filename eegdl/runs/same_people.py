"""Find the tested people in a background cohort, or among those whom earlier weights have seen.

Two people are one if they have one name in one data set, or a recording in common. If only their
names in two private data sets agree, the user must say so with ``same_people``.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, listing
from eegdl.recordings import Recording
from eegdl.recordings.origin import is_known
from eegdl.recordings.places import name_key
from eegdl.settings.selections import in_natural_order
from eegdl.training.provenance import SeenRecording, channel_hashes, origin_of

# A data set's key, and a subject's name in it.
Person = tuple[str, str]


class SeenIndex:
    """Look up the tested recordings of ``data`` among ``seen`` ones, by name and by signal.

    Those of the ``last`` fit count only under other names, since the run's own audit has the rest.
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

    def find(self, recording: Recording) -> list[list[SeenRecording]]:
        """The seen recordings that are this one, are of its session, and are of its person."""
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
        return [copies + each for each in (same, session, person)]

    def people(self) -> dict[Person, set[str]]:
        """The seen people who are tested subjects, each with those subjects' names."""
        found = defaultdict(set)
        for recording in self._tested():
            for each in self.find(recording)[2]:
                found[each.dataset, each.subject].add(recording.subject)
        return found

    def open_names(self) -> list[str]:
        """The tested subjects who share a name with a seen person, and may or may not be them."""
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
        """The seen recordings of this name in another data set, unless either set is public."""
        dataset, raw = origin_of(recording)
        return [
            each
            for each in ([] if is_known(dataset) else self.by_name[name_key(raw.subject)])
            if not is_known(each.dataset) and not (dataset and each.dataset == dataset)
        ]
