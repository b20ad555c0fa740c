# The disposal rules. A mission file may list its own in the same form; docs/assess.md explains the keys.
- name: fcc
  title: FCC
  limit_years: 5
  clock: end_of_mission
  source: 47 CFR 25.283(e)
  date: in force since 2024-09-09
  remark: It prescribes no probability and no Sun. A new Part 100 may replace it.
- name: esa
  title: ESA
  limit_years: 5
  clock: end_of_mission_if_manoeuvrable
  source: ESSB-ST-U-007, from secondary accounts
  date: issued in 2023
  remark: >-
    It asks for the median Sun with the start moved through a whole solar cycle; see the launch-date sweep.
    It also limits collision risk.
- name: iadc
  title: IADC
  limit_years: 25
  clock: end_of_mission
  source: IADC-02-01, from secondary accounts
  date: issued in 2002, and since revised
  remark: A guideline, which national rules adopt.
- name: france
  title: France
  limit_years: 25
  times_operations: 3
  least_years: 3
  clock: last_manoeuvre
  source: Technical order of 2011, article 41-9
  date: as amended in 2024
  remark: The limit is three times the length of operations, at least 3 years and at most 25.
