"""The parameters that headland knows by itself, whatever a model's cal_parms.cal lists."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from headland.swatplus.project import Project

# Object type, lowest and highest value: the row to add to cal_parms.cal if it lacks one.
LIMITS = {
    "cn2": ("hru", 35.0, 95.0),
    "cn3_swf": ("hru", 0.0, 1.0),
    "esco": ("hru", 0.0, 1.0),
    "epco": ("hru", 0.0, 1.0),
    "perco": ("hru", 0.0, 1.0),
    "latq_co": ("hru", 0.0, 1.0),
    "ovn": ("hru", 0.01, 30.0),
    "usle_p": ("hru", 0.0, 1.0),
    "slope_len": ("hru", 10.0, 150.0),
    "snofall_tmp": ("hru", -5.0, 5.0),
    "snomelt_tmp": ("hru", -5.0, 5.0),
    "snomelt_max": ("hru", 0.0, 10.0),
    "snomelt_min": ("hru", 0.0, 10.0),
    "snomelt_lag": ("hru", 0.0, 1.0),
    "awc": ("sol", 0.01, 1.0),
    "k": ("sol", 0.0001, 2000.0),
    "surlag": ("bsn", 0.05, 24.0),
    "nperco": ("bsn", 0.0, 1.0),
    "percop": ("bsn", 0.0, 1.0),
    "alpha": ("aqu", 0.0, 1.0),
    "flo_min": ("aqu", 0.0, 50.0),
    "revap_co": ("aqu", 0.02, 0.2),
    "revap_min": ("aqu", 0.0, 50.0),
}

# SWAT2012's names, which papers use.
OLD_NAMES = {
    "alpha_bf": "alpha",
    "cn_f": "cn2",
    "gwqwmn": "flo_min",
    "gw_revap": "revap_co",
    "ov_n": "ovn",
    "revapmn": "revap_min",
    "slsubbsn": "slope_len",
    "sol_awc": "awc",
    "sol_k": "k",
}

# Change type and range, the weightiest first. Where fields differ, changes keep the differences.
FLOW_SEARCH = {
    "cn2": ("pctchg", -20.0, 15.0),
    "esco": ("absval", 0.05, 1.0),
    "perco": ("absval", 0.05, 0.99),
    "surlag": ("absval", 0.05, 4.0),
    "alpha": ("absval", 0.01, 0.9),
    "cn3_swf": ("absval", 0.0, 1.0),
    "awc": ("pctchg", -40.0, 60.0),
    "latq_co": ("absval", 0.01, 1.0),
    "flo_min": ("absval", 1.0, 10.0),
    "revap_co": ("absval", 0.02, 0.2),
    "revap_min": ("absval", 1.0, 10.0),
    "k": ("pctchg", -60.0, 100.0),
    "epco": ("absval", 0.05, 1.0),
}
SNOW_SEARCH = {
    "snomelt_tmp": ("absval", -3.0, 4.0),
    "snomelt_max": ("absval", 1.0, 8.0),
    "snomelt_min": ("absval", 0.5, 6.0),
    "snomelt_lag": ("absval", 0.05, 1.0),
    "snofall_tmp": ("absval", -3.0, 3.0),
}


def has_snow(project: "Project") -> bool:
    """Whether a station of the weather generator has a month with a mean below freezing."""
    for line in project.text("weather-wgn.cli").splitlines():
        words = line.split()
        # A month's row has 14 numbers, and begins with the mean daily maximum and minimum.
        try:
            if len(words) >= 14 and float(words[0]) + float(words[1]) < 0:
                return True
        except ValueError:
            continue
    return False
