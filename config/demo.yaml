# The demo: what differs from the defaults when no element sets are given. Your own settings go over these.
study:
  method: averaged
  groups:
    simulated_in_orbit:
      kind: in_orbit
      altitude_km: [500, 1000]
    simulated_reentry:
      kind: reentry
      altitude_km: [0, 500]
      limits: {altitude_km: 40, inclination_deg: 15, raan_deg: 30}
