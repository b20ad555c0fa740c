"""Space weather as the variables of a dataset."""

import numpy as np
import xarray as xr

from orbitlife._environment.weather import Outlook, SpaceWeather


def weather_dataset(weather: SpaceWeather, with_outlook: bool = False) -> xr.Dataset:
    """The outlook changes daily, so it is left out unless it is needed."""
    outlook = {f"outlook_{name}": ("outlook", values) for name, values in vars(weather.outlook).items()}
    return xr.Dataset(
        {
            "weather_day_mjd": ("weather_day", np.arange(weather.first_mjd, weather.end_mjd)),
            "f107_sfu": ("weather_day", weather.f107_sfu),
            "ap": (("weather_day", "three_hours"), weather.ap),
            **(outlook if with_outlook else {}),
        }
    )


def weather_in(dataset: xr.Dataset) -> SpaceWeather:
    outlook = Outlook(
        *(
            dataset[name].values
            for name in ("outlook_mjd", "outlook_f107_sfu", "outlook_ap")
            if name in dataset
        )
    )
    return SpaceWeather(int(dataset.weather_day_mjd[0]), dataset.f107_sfu.values, dataset.ap.values, outlook)
