"""The units and ranges of the headings of `loads`."""

from raftxl.model import loads, quantities

SIZE, VEFF, DIAMETER, ANGLE, FORCE, MOMENT = (
    (spec.unit, spec.low, spec.high)
    for spec in (
        loads.SIZE_X,
        loads.VEFF,
        loads.DIAMETER,
        loads.LOAD_ANGLE,
        quantities.FORCE,
        quantities.MOMENT,
    )
)
