"""Installs raftxl into a LibreOffice profile, and takes it out.

A *profile* is the folder of a user's LibreOffice settings and macros. raftxl adds one Basic module
to My Macros › Standard, an event that runs it, a menu, and a folder of its own. That holds copies
of `bridge` and `relay`, which carry calls to raftxl's Python, and their settings. No extension is
registered, so it also works for the root user, and nothing outside the profile changes.
"""

import contextlib
import html
import json
import re
import shutil
import sys
from importlib.resources import files
from pathlib import Path

from raftxl.errors import RaftError
from raftxl.hosts.interpreter import ISOLATION
from raftxl.hosts.libreoffice import basic, events, program
from raftxl.hosts.libreoffice.bridge import LOG_FILE, SETTINGS_FILE
from raftxl.output import write_whole

# The bridge stops a call that takes longer than the first of these, or that gives no sign of life
# for the second. A user can change both in the settings file.
MAX_CALL_SECONDS = 600
MAX_SILENT_SECONDS = 30

FOLDER = Path("user", basic.FOLDER)
BRIDGE, RELAY = FOLDER / "bridge.py", FOLDER / "relay.py"
SETTINGS, LOG = FOLDER / SETTINGS_FILE, FOLDER / LOG_FILE
MODULE = Path("user/basic/Standard", f"{basic.MODULE}.xba")
INDEX = MODULE.with_name("script.xlb")
OPTIONS = Path("user/registrymodifications.xcu")

_MODULE_BACKUP = Path("user/pack/basic/Standard", f"{basic.MODULE}.pack")  # LibreOffice makes it
_ENTRY = f' <library:element library:name="{basic.MODULE}"/>\n'.encode()
_ENTRY_PATTERN = re.compile(rb' ?<library:element\s+library:name="raftxl"\s*/>(\r?\n)?')
# These words are in the first comment of raftxl's module.
_WRITTEN_BY_RAFTXL = b"raftxl install libreoffice"


def install(profile: Path) -> None:
    """Write raftxl's files into the profile, and enter them in its macro index and its options.

    If the profile is new, LibreOffice is first run once to set it up.
    """
    program.require_soffice()
    _require_profile(profile)
    if _is_someone_elses(profile / MODULE):
        raise RaftError(
            f'My Macros › Standard already has a module "{basic.MODULE}" that raftxl did not '
            "write. Rename it in Tools › Macros › Organize Macros, and try again."
        )
    index = _with_entry((profile / INDEX).read_bytes(), profile / INDEX)
    options = events.with_binding((profile / OPTIONS).read_bytes(), profile / OPTIONS)
    edited = {SETTINGS: _settings(), INDEX: index, OPTIONS: options}
    for path, content in {**_contents(), **edited}.items():
        write_whole(profile / path, content, force=True)


def uninstall(profile: Path) -> bool:
    """Remove what `install` wrote, and return whether any of raftxl's own files was there."""
    ours = [profile / path for path in (BRIDGE, RELAY, SETTINGS, LOG)]
    if not _is_someone_elses(profile / MODULE):
        ours += [profile / MODULE, profile / _MODULE_BACKUP]
        if _is_listed(profile):
            index = _ENTRY_PATTERN.sub(b"", (profile / INDEX).read_bytes())
            write_whole(profile / INDEX, index, force=True)
    if _is_bound(profile):
        options = events.without_binding((profile / OPTIONS).read_bytes())
        write_whole(profile / OPTIONS, options, force=True)
    present = [path for path in ours if path.exists()]
    for path in present:
        path.unlink()
    with contextlib.suppress(OSError):
        (profile / FOLDER).rmdir()
    return bool(present)


def is_installed(profile: Path) -> bool:
    """Whether raftxl's files are in the profile, whether or not they are current."""
    return (profile / BRIDGE).exists() or (profile / MODULE).exists()


def is_current(profile: Path) -> bool:
    """Whether the installed code is what this version would write, and the profile lists it.

    The settings file and the menu are not checked.
    """
    return all(check(profile) for check in (_is_listed, _is_bound)) and all(
        (profile / path).is_file() and _code((profile / path).read_bytes()) == _code(content)
        for path, content in _contents().items()
    )


def interpreter(profile: Path) -> str | None:
    """The Python that the installed functions run in, or None if the settings cannot be read."""
    try:
        return str(json.loads((profile / SETTINGS).read_bytes())["command"][0])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def copy_installation(profile: Path, copy: Path) -> None:
    """Copy all that decides whether the functions work: the macros, the bridge and the options."""
    for folder in (MODULE.parents[1], FOLDER):
        shutil.copytree(profile / folder, copy / folder, ignore=shutil.ignore_patterns(LOG.name))
    if (profile / OPTIONS).exists():
        shutil.copy(profile / OPTIONS, copy / OPTIONS)


def is_open(profile: Path) -> bool:
    """Whether a LibreOffice seems to be running with this profile, going by its lock file."""
    return (profile / ".lock").exists()


def _require_profile(profile: Path) -> None:
    """Check that the folder is a profile, and have LibreOffice set it up if it is new.

    LibreOffice's first start copies in a blank macro index, which would replace raftxl's.
    """
    if profile.exists() and not profile.is_dir():
        raise RaftError(f"{profile} is a file. A LibreOffice profile is a folder.")
    if (profile / OPTIONS.name).exists():
        raise RaftError(f"{profile} is inside a profile. Name the folder above it.")
    options = profile / OPTIONS
    started = options.exists() and b"ooSetupInstCompleted" in options.read_bytes()
    if started and (profile / INDEX).exists():
        return
    profile.mkdir(parents=True, exist_ok=True)
    printed = program.run(profile, "--terminate_after_init")
    if not (profile / INDEX).exists():
        raise RaftError(
            f"LibreOffice made no macro library in {profile}. Open Tools › Macros › Edit Macros "
            f"in it once, close it, and try again. {printed}"
        )


def _contents() -> dict[Path, bytes]:
    """The content of each file of code that raftxl installs, by its path within the profile."""
    copies = {path: (files(__package__) / path.name).read_bytes() for path in (BRIDGE, RELAY)}
    return {**copies, MODULE: basic.module_file()}


def _settings() -> bytes:
    """The file that tells the bridge how to start raftxl's Python, and how long to wait."""
    settings = {
        "command": [sys.executable, *ISOLATION, "-m", f"{__package__}.worker"],
        "max_call_seconds": MAX_CALL_SECONDS,
        "max_silent_seconds": MAX_SILENT_SECONDS,
    }
    return json.dumps(settings, indent=2).encode("ascii")


def _code(content: bytes) -> list[str]:
    """A file's words, for comparing it whatever its spacing and its XML escapes.

    LibreOffice escapes a module differently when it saves the library.
    """
    text = re.sub(r"<(\?xml|!DOCTYPE|/?script:module)[^>]*>", "", content.decode(errors="replace"))
    return html.unescape(text).split()


def _is_someone_elses(module: Path) -> bool:
    """Whether the module's file exists, but was not written by raftxl."""
    return module.exists() and _WRITTEN_BY_RAFTXL not in module.read_bytes()


def _is_listed(profile: Path) -> bool:
    """Whether the index of the Standard macro library lists raftxl's module."""
    index = profile / INDEX
    return index.exists() and bool(_ENTRY_PATTERN.search(index.read_bytes()))


def _is_bound(profile: Path) -> bool:
    """Whether the profile runs raftxl's macro as each document loads."""
    return (profile / OPTIONS).exists() and events.is_bound((profile / OPTIONS).read_bytes())


def _with_entry(index: bytes, path: Path) -> bytes:
    """The macro library's index with raftxl's module in it. `path` names the file in messages.

    It is edited as text, so that uninstalling gives back the same bytes.
    """
    if _ENTRY_PATTERN.search(index):
        return index
    end = b"</library:library>"
    opened = re.sub(rb"(<library:library\b[^>]*)/>", rb"\1>\n" + end, index)
    if opened.count(end) != 1:
        raise RaftError(f"{path} is damaged. Restore it, or reset the LibreOffice profile.")
    return opened.replace(end, _ENTRY + end)
