"""The labels that both the raft's sheet and its report give to the worst results in service."""

# Each result's label, and its decimals. The contact is shown as a percentage.
IN_SERVICE = {
    "max_settlement": ("Greatest settlement", 2),
    "differential": ("Differential settlement, with tilt", 2),
    "angular_distortion": ("Angular distortion, without tilt", 5),
    "tilt": ("Tilt", 5),
    "max_pressure": ("Greatest soil pressure", 1),
    "contact": ("Least area in contact", 1),
}
