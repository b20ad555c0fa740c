# The disposal rules. A mission file may list its own in the same form; docs/assess.md explains the keys.
- name: fcc
  title: FCC
  limit_years: 5
  clock: end_of_collision_avoidance
  success_at_least: 0.9
  source: 47 CFR 25.283(e)
  date: in force since 2024-09-09
  checked: 2026-12-24, against secondary accounts
  remark: >-
    Disposal must be complete within five years of the end of the mission. For a craft that can avoid collisions, that
    is when it no longer can, and for any other it is the end of the primary mission. Part 100, adopted on 2026-07-22
    and not in force in October 2026, keeps the five years, and asks that the disposal succeed with a probability of
    0.9, which is applied here.
- name: esa
  title: ESA
  limit_years: 5
  clock: end_of_life_if_manoeuvrable
  success_above: 0.9
  source: ESSB-ST-U-007
  date: issued in 2023, with Revision 1 of 2025-10-23
  checked: 2026-12-24, against secondary accounts
  remark: >-
    The five years run from the end of life, or from injection if the craft has no recurrent ability to manoeuvre. The
    disposal must succeed with a probability above 0.9. The standard computes the life under a median Sun, with the start
    moved through a whole solar cycle, and also limits the risk of a collision during the fall.
- name: iadc
  title: IADC
  limit_years: 25
  clock: end_of_mission
  source: IADC-02-01
  date: edition of 2025
  checked: 2026-12-24, against secondary accounts
  remark: The 25 years run from the end of the mission. This is a guideline, and binds only where a national rule adopts it.
- name: france
  title: France
  limit_years: 25
  times_operations: 3
  least_years: 3
  clock: last_manoeuvre
  source: Technical order of 2011, article 41-9
  date: as amended in 2024
  checked: 2026-12-24, against secondary accounts
  remark: >-
    The limit is three times the length of operations, at least 3 years and at most 25, from when the craft can no
    longer manoeuvre. An application made up to 2026-12-31 needs only a best effort within 25 years.
