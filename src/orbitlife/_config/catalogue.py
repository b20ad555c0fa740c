"""The settings of the catalogue run."""

from typing import Annotated

from pydantic import Field

from orbitlife._config.section import Count, Positive, Section


class Catalogue(Section):
    """The fit of all objects together, and their lifetimes."""

    shards: Annotated[Count, Field(le=4096)] = 4
    """Objects are cleaned and forecast in this many jobs. About 500 objects a shard suits a cluster."""
    time_step_days: Annotated[Positive, Field(ge=0.5, le=30)] = 2
    """The spacing of the density correction in time."""
    orbit_plane_terms: bool = True
    """Let the correction depend on the latitudes and local times that an orbit passes through."""
    check_spheres: bool = True
    """Set aside a sphere whose listed β disagrees with the others'."""
    members: Annotated[Count, Field(le=10_000)] = 64
    """The size of each object's ensemble."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed gives the same lifetimes."""
    horizon_years: Annotated[Positive, Field(le=500)] = 200
    """An object that is still up by then has the status `outlives_horizon`."""
