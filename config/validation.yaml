# The run behind the tables of docs/validation.md. The data are not shipped: put your own in data/.
elements: data/snapshots
space_weather: data/SW-All.csv
satcat: data/satcat.csv.gz
validation:
  msafe: data/msafe
  sunspots: data/SN_m_tot_V2.0.csv
  leads_days: [7, 30, 100, 365]
  lead_elements: data/catalogue
  lead_decays: data/decays.csv
