"""The settings of the catalogue run."""

from typing import Annotated, Literal

from pydantic import Field

from orbitlife._config.section import Count, NotNegative, Positive, Section, Share


class Catalogue(Section):
    """The fit of all objects together, and their lifetimes."""

    shards: Annotated[Count, Field(le=4096)] = 4
    """Objects are cleaned and forecast in this many jobs, which is the most cores that a run can use."""
    time_step_days: Annotated[Positive, Field(ge=0.5, le=30)] = 2
    """The spacing of the density correction in time."""
    orbit_plane_terms: bool = True
    """Let the correction depend on the latitudes and local times that an orbit passes through."""
    check_spheres: bool = True
    """Set aside a sphere whose listed β disagrees with the others'."""
    members: Annotated[Count, Field(le=10_000)] = 128
    """The size of each object's ensemble."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same lifetimes."""
    horizon_years: Annotated[Positive, Field(le=500)] = 200
    """An object that is still up by then has the status `outlives_horizon`."""
    density_correction: Literal["climatology", "none"] | None = None
    """What the calibration fades into. Default: `climatology`, or `none` for simulated sets."""
    keep_days: Annotated[NotNegative, Field(le=60)] | None = None
    """The longest that a forecast is kept; 0 remakes everything. Default: 14, or 0 below 1,000 objects."""
    keep_tolerance: Share = 0.02
    """A forecast is remade once new sets could have moved it by this share of the lifetime."""
