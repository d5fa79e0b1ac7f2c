"""Read and write ``channels.json``: the chosen channels, and the windows used to choose them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from eegdl.errors import InputError
from eegdl.files import damaged, read_versioned_json, write_json
from eegdl.protocols import RecordingGroup, SampleTable
from eegdl.protocols.table import ALL_CHANNELS

FORMAT_VERSION = 1


# For each search that led to a channel list: the dataset's name and the windows that it used.
ChosenOn = list[tuple[str, SampleTable]]


class _GroupWindows(BaseModel):
    subject: str
    session: str
    runs: tuple[str, ...]
    windows: list[tuple[FiniteFloat, FiniteFloat]] = Field(min_length=1)


class _Search(BaseModel):
    data: str = Field(min_length=1)
    groups: list[_GroupWindows] = Field(min_length=1, alias="takes")


class _ChannelList(BaseModel):
    channels: list[str] = Field(min_length=1)
    chosen_on: list[_Search]


def write_channel_list(path: Path, channels: Sequence[str], chosen_on: ChosenOn) -> None:
    """Write the chosen channels, and the windows that this and earlier searches used."""
    searches = [
        {
            "data": source,
            "takes": [
                {**group._asdict(), "windows": np.c_[table.start[rows], table.stop[rows]].tolist()}
                for group, rows in table.by_group()
            ],
        }
        for source, table in chosen_on
    ]
    content = {"format_version": FORMAT_VERSION, "channels": channels, "chosen_on": searches}
    write_json(path, content)


def read_channel_list(path: Path) -> tuple[list[str], ChosenOn]:
    """Return the channels, and the windows that they were chosen on, for the audit."""
    if not path.is_file():
        raise InputError(
            f"data.channels={path} is not a file.\n"
            "Name the channels.json of a run of eegdl.optimize, or list channels, as in [Fp1,Cz]."
        )
    content = read_versioned_json(path, FORMAT_VERSION)
    try:
        stored = _ChannelList.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        location = "/".join(map(str, first["loc"]))
        raise damaged(path, ValueError(f"{location}: {first['msg']}")) from error
    return stored.channels, [(each.data, _table(each.groups)) for each in stored.chosen_on]


def _table(entries: list[_GroupWindows]) -> SampleTable:
    groups = tuple(RecordingGroup(entry.subject, entry.session, entry.runs) for entry in entries)
    group = np.arange(len(groups)).repeat([len(entry.windows) for entry in entries])
    start, stop = np.concatenate([entry.windows for entry in entries]).T
    return SampleTable(groups, group, start, stop, np.full(len(group), ALL_CHANNELS))
