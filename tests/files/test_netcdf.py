import json
import os

import netCDF4
import numpy as np
import pytest
import xarray as xr

from orbitlife import InputError, __version__
from orbitlife._files.netcdf import FORMAT_VERSION, read_netcdf, write_netcdf


def sample(altitude_km=400.0):
    return xr.Dataset(
        {
            "altitude_km": ("set", np.full(10_000, altitude_km)),
            "epoch_mjd": ("object", [51544.5]),
            "name": ("object", ["Žluťoučký {1}"]),
        }
    )


def test_a_file_says_what_made_it_and_any_cf_reader_understands_its_times(tmp_path):
    write_netcdf(sample(), tmp_path / "a.nc", {"days": 3})
    dataset = xr.load_dataset(tmp_path / "a.nc")
    assert dataset.epoch_mjd.values[0] == np.datetime64("2000-01-01T12:00")
    assert dataset.altitude_km.attrs == {"units": "km", "long_name": "altitude"}
    assert json.loads(dataset.attrs["settings"]) == {"days": 3}
    assert dataset.attrs["orbitlife_version"] == __version__
    assert read_netcdf(tmp_path / "a.nc").equals(sample())


def test_the_same_content_gives_the_same_bytes_and_leaves_no_scratch_file(tmp_path):
    path = tmp_path / "a.nc"
    write_netcdf(sample(), path)
    first = path.read_bytes()
    write_netcdf(sample(), path)
    assert path.read_bytes() == first
    write_netcdf(sample(401.0), path)
    assert path.read_bytes() != first
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("kept", [0, 0.01, 0.5, 0.999])
def test_a_truncated_file_is_named_with_the_way_to_rebuild_it(tmp_path, kept):
    path = tmp_path / "a.nc"
    write_netcdf(sample(), path)
    os.truncate(path, int(kept * path.stat().st_size))
    with pytest.raises(InputError, match=r"a\.nc: truncated.*delete it"):
        read_netcdf(path)


def test_a_newer_format_is_refused(tmp_path):
    write_netcdf(sample(), tmp_path / "a.nc")
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as file:
        file.format_version = FORMAT_VERSION + 1
    with pytest.raises(InputError, match="upgrade orbitlife"):
        read_netcdf(tmp_path / "a.nc")
