# The thesis's five groups, spelled out. They are the defaults: copy this file to define your own.
# docs/configuration.md lists every key.
study:
  groups:
    in_orbit_1: &in_orbit
      kind: in_orbit
      start: 2016-04-21
      altitude_km: [500, 1000]
      inclination_deg: [50, 110]
      limits: {altitude_km: 40, inclination_deg: 10, raan_deg: 20, epoch_days: 10}
    in_orbit_2:
      <<: *in_orbit
      limits: {altitude_km: 50, inclination_deg: 10, raan_deg: 20, epoch_days: 10}
    in_orbit_3:
      <<: *in_orbit
      limits: {altitude_km: 25, inclination_deg: 15, raan_deg: 30, epoch_days: 10}
    reentry_1: &reentry
      kind: reentry
      altitude_km: [0, 500]
      inclination_deg: [0, 110]
      limits: {altitude_km: 40, inclination_deg: 15, raan_deg: 30, epoch_days: 10}
      # Spheres are scarce below 500 km, so these join them in wave 0. The thesis tuned the first three.
      reference_parents:
        35005: 0.078571429
        38855: 0.03125
        39573: 0.025028
        32788: fit
        39134: fit
        41459: fit
        41607: fit
    reentry_2:
      <<: *reentry
      limits: {altitude_km: 75, inclination_deg: 20, raan_deg: 30, epoch_days: 10}
