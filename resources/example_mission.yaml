# A mission for `orbitlife assess`. docs/assess.md explains every key. Numbers may carry units, as in 350cm2.
name: Example 6U with a drag sail
orbit:
  altitude_km: 560
  ltan: "10:30"        # with no inclination_deg, the orbit is sun-synchronous
  epoch: 2028-03-01
mass_kg: 10
shape: 6U
panels_m2: 0.12        # deployed, by the area of one side
phases:                # each keeps what the one before had; the last lasts until re-entry
  - name: Operations
    years: 3
    hold_orbit: false  # true if thrusters keep the altitude
  - name: Sail
    disposal: true     # the mission ends here
    sail_m2: 1.5       # perigee_km would start the phase with a burn; altitude_km and thrust_mn, with a spiral
disposal_failure: 3%   # the chance that the sail stays shut
probability: 90%       # how sure each deadline should be
rules: [fcc, esa, iadc, france]
