"""From one satellite's element sets to a picture of its height, its β, the air that it met, and its future.

python examples/one_satellite.py my_history.tle picture.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import orbitlife


def main(history: str, picture: str) -> None:
    sets = orbitlife.read_elements(history)
    sets = sets.sel(norad_id=sets.norad_id[0].item())
    betas = orbitlife.beta_history(sets).dropna("time", subset=["beta_m2_kg"])
    forecast = orbitlife.predict(sets, options=orbitlife.Options(members=200)).isel(object=0)

    # The air at the heights that it flew through, over the equator at Greenwich at noon.
    noon = betas.time.dt.floor("D") + np.timedelta64(12, "h")
    air = orbitlife.density(noon, altitude_km=betas.altitude_km, latitude_deg=0, longitude_deg=0)

    _, (heights, drag, density) = plt.subplots(3, sharex=True, figsize=(8, 8), layout="constrained")
    early, median, late = forecast.fan_altitude_km.sel(quantile=[0.05, 0.5, 0.95])
    heights.plot(betas.time, betas.altitude_km, ".", label="history")
    heights.plot(forecast.fan_time, median, label="forecast")
    heights.fill_between(forecast.fan_time, early, late, color="C1", alpha=0.2, label="5–95 %")
    heights.set(ylabel="Altitude (km)")
    heights.legend()
    drag.errorbar(betas.time, betas.beta_m2_kg, betas.beta_sd_m2_kg, fmt=".")
    drag.set(ylabel="β (m²/kg)", ylim=(0, None))
    density.semilogy(air.time, air)
    density.set(ylabel="Density (kg/m³)")
    plt.savefig(picture)

    print(f"β is {betas.beta_m2_kg.median().item():.4f} m²/kg in the median")
    print(f"status {forecast.status.item()}, re-entry about {forecast.reentry.values.astype('M8[D]')}")


if __name__ == "__main__":
    main(*sys.argv[1:])
