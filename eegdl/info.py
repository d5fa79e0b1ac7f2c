"""``python -m eegdl.info PATH``: show how eegdl reads a file or a folder."""

import json
import sys
from collections.abc import Sequence

from eegdl.cli.command import friendly_errors, make_parser
from eegdl.cli.configs import parse_overrides
from eegdl.errors import InputError
from eegdl.files import with_home


@friendly_errors()
def main(arguments: Sequence[str] | None = None) -> None:
    description = "Show how eegdl reads a recording or a folder of recordings."
    parser = make_parser("info", description, "--json")
    parser.add_argument("path", metavar="PATH", type=with_home)
    parser.add_argument("settings", metavar="data.key=value", nargs="*", help="as for data=folder")
    parsed = parser.parse_intermixed_args(arguments)
    path = parsed.path
    if not path.exists() and not path.is_symlink():
        raise InputError(f"There is no {path}.\nName a recording or a folder.")
    from eegdl.recordings.formats.contents import ManyPeople
    from eegdl.recordings.formats.file import FOLDER_ENDINGS
    from eegdl.recordings.overview import as_text, of_file, of_folder
    from eegdl.settings.instantiate import build

    overrides = parse_overrides(parsed.settings)
    given = {key.removeprefix("data."): value for key, value in overrides.items()}
    source = build({**given, "_target_": "eegdl.recordings.Folder", "root": path}, "data")
    is_folder = path.is_dir() and path.suffix.lower() not in FOLDER_ENDINGS
    try:
        overview = of_folder(source) if is_folder else of_file(source)
    except ManyPeople:
        overview = of_folder(source)
    print(json.dumps(overview, indent=2) if parsed.json else as_text(overview))
    if overview.get("errors"):
        sys.exit(2)


if __name__ == "__main__":
    main()
