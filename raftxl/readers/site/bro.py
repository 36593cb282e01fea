"""Reads BRO-XML, in which the Dutch register of the subsurface holds cone soundings.

Its units are always m and MPa. A `sounding` here is the XML element of one cone test.
"""

from pathlib import PurePath
from typing import Any

from raftxl.errors import RaftError
from raftxl.readers.site.choices import Choices
from raftxl.readers.site.survey import HoleSeries, Survey
from raftxl.readers.site.water import is_void

# The elements that may name a sounding: the register's own ID, or else its owner's.
_NAMES = ("{*}broId", "{*}objectIdAccountableParty")
# What the register writes for a value that was not measured.
_VOID = -999_999


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<") and "</" in text


def read_bro(text: str, choices: Choices, survey: Survey) -> None:
    """Put every cone sounding in the XML text into `survey`."""
    from lxml import etree

    if "<!DOCTYPE" in text:
        raise RaftError(f"{survey.file} is a web page or has XML entities; BRO-XML has none.")
    # A long sounding's results are one piece of text, which can exceed lxml's usual limit.
    # `huge_tree` lifts that limit, and the file's size has been checked already.
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, remove_comments=True, huge_tree=True
    )
    try:
        root = etree.fromstring(text.lstrip().encode(), parser)
    except etree.XMLSyntaxError as error:
        raise RaftError(f"{survey.file} is damaged XML: {error.msg}.") from error
    soundings = root.findall(".//{*}conePenetrometerSurvey")
    if not soundings:
        raise RaftError(f"{survey.file} is XML, but holds no BRO cone sounding and so no readings.")
    factors = choices.factor("depth", "m", survey.file), choices.factor("qc", "MPa", survey.file)
    for number, sounding in enumerate(soundings, 1):
        name = _name(sounding) or f"{PurePath(survey.file).stem} {number}"
        _add_sounding(sounding, HoleSeries(name, "CPT", *factors), survey)


def _name(sounding: Any) -> str:
    """The sounding's name, or "" if it has none."""
    names = (sounding.getparent().findtext(tag, "").strip() for tag in _NAMES)
    return next(filter(None, names), "")


def _add_sounding(sounding: Any, series: HoleSeries, survey: Survey) -> None:
    """Put one sounding's readings, ground level and water into `survey`."""
    try:
        records = _records(sounding)
        readings = [
            (each["penetrationLength"], each["coneResistance"], each.get("localFriction"))
            for each in records
        ]
        predrilled = float(sounding.findtext("{*}trajectory/{*}predrilledDepth") or 0)
        _add_ground_level_and_water(sounding.getparent(), series.name, survey)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise RaftError(
            f"The sounding {series.name} of {survey.file} lacks its results, or they are damaged."
        ) from error
    for depth, cone, friction in readings:
        survey.add(series, depth, cone, row=None, friction=friction)
    survey.note_predrilling(series.name, predrilled)


def _add_ground_level_and_water(report: Any, name: str, survey: Survey) -> None:
    """Record the ground's level and the depth to water, from the element that holds a sounding."""
    if ground := report.findtext("{*}deliveredVerticalPosition/{*}offset", "").strip():
        survey.levels[name] = float(ground)
    water = report.findtext("{*}additionalInvestigation/{*}groundwaterLevel", "").strip()
    if water and not is_void(float(water)):
        survey.water.add_depth(name, float(water), "groundwaterLevel")


def _records(sounding: Any) -> list[dict[str, float]]:
    """The sounding's results: for each depth, every parameter's value by its name.

    Every record has a place for each parameter, with −999999 where it was not measured.
    """
    result = sounding.find("{*}conePenetrationTest/{*}cptResult")
    encoding = result.find("{*}encoding/{*}TextEncoding").attrib
    names = [each.tag.rpartition("}")[2] for each in sounding.find("{*}parameters")]
    text = "".join(result.findtext("{*}values").split())
    mark = encoding.get("decimalSeparator", ".")
    records = (
        each.split(encoding["tokenSeparator"])
        for each in text.split(encoding["blockSeparator"])
        if each
    )
    return [
        {
            name: float(cell.replace(mark, ".") or _VOID)
            for name, cell in zip(names, cells, strict=True)
        }
        for cells in records
    ]
