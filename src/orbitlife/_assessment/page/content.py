"""What the page says of one mission."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from orbitlife._assessment import wording
from orbitlife._assessment.advice import advice_members, needed_delta_v_m_s
from orbitlife._assessment.notes import assessment_notes
from orbitlife._assessment.page.figures import draw_figures, fan_end_mjd
from orbitlife._assessment.page.risks import risk_content
from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.rows import action_text, body_text
from orbitlife._assessment.wording import Row, day, percent, span, years
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._files.tables import read_table
from orbitlife._forecast.case import Phase
from orbitlife._forecast.inputs.orbit import is_made_sun_synchronous
from orbitlife._locations import resource
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._report.page import Table
from orbitlife._time import format_date

_MODELS = {"nrlmsise00": "NRLMSISE-00", "msis21": "NRLMSIS 2.1"}
_RECORD_FIGURES = ("median_error_percent", "inside_interval_percent", "promised_and_down_percent")


def mission_content(assessed: Assessment, rows: Sequence[Row]) -> dict[str, object]:
    """Return the values that the template of one mission needs."""
    mission, first = assessed.mission, rows[0]
    titles = [rule.title for rule in mission.rules]
    sweep_members = min(advice_members(mission) or assessed.asked_members, assessed.asked_members)
    return {
        "mission": mission,
        "first": first,
        "judged": list(zip(mission.rules, rows, strict=True)),
        "headline": _headline(titles, rows),
        "eccentric": mission.orbit.eccentricity > ECCENTRIC_ABOVE,
        "enlarged": first["members"] > assessed.asked_members,
        "notes": [
            note[:1].upper() + note[1:] if note[:1].isascii() else note for note in assessment_notes(assessed)
        ],
        "orbit": _orbit(assessed, first),
        "phases": _phases(assessed),
        "has_flat_parts": any(
            (craft := phase.spacecraft) and (craft.panels_m2 or craft.sail_m2) for phase in mission.phases
        ),
        "assumptions": _assumptions(assessed, first),
        **risk_content(assessed.risks, first),
        "figures": draw_figures(assessed),
        "undrawn": [
            each.title for each in mission.rules if assessed.deadline_mjd(each) > fan_end_mjd(assessed)
        ],
        "solutions": None if assessed.solutions is None else _solutions(titles, rows),
        "moved_clocks": _moved_clocks(assessed),
        "own_spiral": any(phase.low_thrust for phase in mission.phases[mission.disposal :]),
        "sweep": None if assessed.later is None else _sweep(titles, rows, sweep_members),
        "sweep_members": sweep_members,
        "conventional": _conventional(assessed),
        "record": _tested_record(mission.orbit.eccentricity > ECCENTRIC_ABOVE),
    }


def _headline(titles: list[str], rows: Sequence[Row]) -> str:
    required = {row["required_probability"] for row in rows}
    level = f"{100 * required.pop():g}\xa0%" if len(required) == 1 else "the level sought"
    judged: dict[str, list[str]] = {"is below": [], "reaches": [], "fails": []}
    for title, row in zip(titles, rows, strict=True):
        below = row["probability"] < row["required_probability"]
        judged["is below" if below else "reaches" if row["verdict"] == "reached" else "fails"].append(title)
    failing = judged.pop("fails")
    sentences: list[str] = []
    for verb, own in judged.items():
        if own:
            subject = "It" if sentences else "The probability of re-entry by the deadline"
            sentences.append(f"{subject} {verb} {level} for {wording.listed(own)}.")
    if failing:
        sentences.insert(0, f"The disposal fails too often for {wording.listed(failing)}.")
    return " ".join(sentences)


def _orbit(assessed: Assessment, row: Row) -> dict[str, str]:
    mission, orbit, start = assessed.mission, assessed.mission.orbit, assessed.mission.start
    size = f"{orbit.altitude_km:,.6g} km, circular"
    if orbit.eccentricity:
        size = (
            f"{orbit.perigee_km:,.1f} × {orbit.apogee_km:,.1f} km, eccentricity {orbit.eccentricity:.4f}, "
            f"argument of perigee {orbit.arg_perigee_deg:.4g}°"
        )
    size += " (mean elements, above the equatorial radius)"
    if start.altitude_sd_km:
        size += f". Each member draws its height, with a standard deviation of {start.altitude_sd_km:g} km"
    node = f"right ascension {orbit.raan_deg % 360:.1f}°, local time {row['ltan']}"
    nodes = {"default": f"Not given; assumed at {node}", "any": "Not known; each member draws its own"}
    manoeuvres = "No"
    if (last := mission.last_manoeuvre) is not None:
        how = "Again and again" if mission.manoeuvres_recurrently else "Only the burns listed"
        manoeuvres = f"{how}, until {format_date(assessed.start_mjd(last))}"
    failure = f"{100 * mission.disposal_failure:g} % chance, for the whole disposal; counted in the results"
    if not mission.disposal_failure:
        failure = "No chance was given, so the results take the disposal to work"
    epoch = row["epoch"].replace("T", " ").replace("Z", " UTC")
    lines = {"Epoch (injection)": epoch}
    if mission.in_flight:
        lines = {"Epoch (in flight)": f"{epoch}, from {Path(mission.as_written['orbit']['elements']).name}"}
    lines |= {
        "Orbit": size,
        "Inclination": f"{orbit.inclination_deg:.2f}°"
        + (", sun-synchronous" if is_made_sun_synchronous(orbit) else ""),
        "Ascending node": nodes.get(row["node_source"], node.capitalize()),
        "End of the mission": day(row["end_of_mission"])
        + (
            f", after {span(round((assessed.end_mjd - mission.epoch_mjd) / DAYS_PER_YEAR, 4))}"
            if mission.disposal
            else ", at the epoch"
        ),
        "Can manoeuvre": manoeuvres,
    }
    return lines | ({"Disposal failure": failure} if mission.has_disposal_step else {})


def _phases(assessed: Assessment) -> Table:
    mission, rows = assessed.mission, []
    for number, phase in enumerate(mission.phases):
        name = f"{number + 1}. {phase.name}" if phase.name else str(number + 1)
        rows.append(
            [
                name,
                format_date(assessed.start_mjd(number)),
                _flight(assessed, number),
                *_body(assessed, phase),
            ]
        )
    if mission.has_disposal_step:
        fallback = _body(assessed, mission.fallback)
        rows.append(["If disposal fails", format_date(assessed.end_mjd), "free fall to re-entry", *fallback])
    return Table.of_text(
        ("Phase", "From", "Flight", "Body", "Mass (kg)", "Area (m²)", "Drag coeff.", "β (m²/kg)"), rows
    )


def _flight(assessed: Assessment, number: int) -> str:
    phase = assessed.mission.phases[number]
    action = action_text(phase)
    if phase is assessed.mission.phases[-1]:
        action += " to re-entry"
    elif days := float(np.median(np.diff(assessed.starts_mjd[number : number + 2], axis=0))):
        action = f"{span(days / DAYS_PER_YEAR) if days >= DAYS_PER_YEAR else f'{days:.3g} days'}, {action}"
    if not phase.has_target:
        return action
    delta_v_m_s = needed_delta_v_m_s(assessed.planned.delta_v_m_s[number : number + 1])
    cost = f"Δv {delta_v_m_s:.0f}\xa0m/s"
    if phase.low_thrust and phase.years and phase.spacecraft is not None:
        thrust_n = phase.spacecraft.flying_mass_kg * delta_v_m_s / (phase.days * SECONDS_PER_DAY)
        cost += f", a mean thrust of {1e3 * thrust_n:.3g}\xa0mN"
    return f"{action} ({cost})"


def _body(assessed: Assessment, phase: Phase) -> list[str]:
    if (craft := phase.spacecraft) is None:
        beta = assessed.mission.start.beta
        source = (
            body_text(phase) if beta is None or beta.m2_kg != phase.beta_m2_kg else f"β from: {beta.source}"
        )
        return [source, "–", "–", "–", f"{phase.beta_m2_kg:.4g}"]
    numbers = (craft.flying_mass_kg, craft.mean_area_m2, craft.cd, phase.beta_m2_kg)
    return [body_text(phase), *(f"{float(f'{number:.4g}'):g}" for number in numbers)]


def _assumptions(assessed: Assessment, row: Row) -> dict[str, str]:
    files = f" ({row['space_weather_sources']})" if row["space_weather_sources"] else ""
    sun = f"Recorded indices to {day(row['space_weather_end'])}{files}, then an ensemble of possible Suns"
    if row["outlook"]:
        sun += f", whose mean is pulled toward {row['outlook']}"
    if row["weather"] == "constant":
        sun = f"Constant: F10.7 {row['f107_sfu']:g} sfu, Ap {row['ap']:g}"
    corrections = {"climatology": "corrected for its measured bias (the climatology)", "none": "uncorrected"}
    calibration = f", calibrated by {row['calibration']}" if row["calibration"] else ""
    return {
        "Sun": sun,
        "Air": f"{_MODELS[row['density_model']]}, {corrections[row['density_correction']]}{calibration}, "
        "with a random error for each member",
        "Spread of β": f"{100 * row['beta_sd']:.3g} %, as the scale of Student's law for ln β; "
        "a member's error is the same share in every phase",
        "Other forces": "The Earth's zonal field, the Sun, the Moon and radiation pressure, orbit-averaged",
        "Re-entry": f"At {row['end_altitude_km']:g} km; flights stop after {row['horizon_years']:g} years",
        "Members": f"{row['members']:,} simulated flights, each with its own "
        + ("air and β" if row["weather"] == "constant" else "Sun, air and β"),
    }


def _solutions(titles: list[str], rows: Sequence[Row]) -> Table:
    return Table.of_text(
        (
            "Rule",
            "Highest altitude",
            "Least area in the last phase",
            "Burn to a perigee",
            "Spiral to an altitude",
        ),
        [
            [
                title,
                wording.highest_altitude(row),
                wording.least_size(row),
                wording.burn(row),
                wording.spiral(row),
            ]
            for title, row in zip(titles, rows, strict=True)
        ],
    )


def _moved_clocks(assessed: Assessment) -> list[str]:
    """Return the rules whose clock starts later for a craft that makes the manoeuvre offered."""
    solved = assessed.solutions or {}
    return [
        rule.title
        for rule in assessed.mission.rules
        if (found := solved.get(rule.name))
        and any(each and each.moves_clock for each in (found.burn, found.spiral))
    ]


def _sweep(titles: list[str], rows: Sequence[Row], members: int) -> Table:
    keys = ("sweep_least_probability", "sweep_mean_probability", "sweep_most_probability")
    return Table.of_text(
        ("Rule", "Worst launch", "Mean", "Best launch"),
        [
            [title, *(percent(row[key], members) for key in keys)]
            for title, row in zip(titles, rows, strict=True)
        ],
    )


def _conventional(assessed: Assessment) -> Table:
    mission = assessed.mission
    own = "This assessment (median, as planned)" if mission.disposal_failure else "This assessment (median)"
    planned, fallback = (each.quantile_mjd(0.5) for each in (assessed.planned, assessed.fallback))
    lives = [(own, planned, fallback)]
    lives += [
        (life.label[:1].upper() + life.label[1:], life.reentry_mjd, life.fallback_reentry_mjd)
        for life in assessed.conventional
    ]

    def after_mission(mjd: float) -> str:
        return "already down" if mjd < assessed.end_mjd else years((mjd - assessed.end_mjd) / DAYS_PER_YEAR)

    headings = ["Sun", "Life from the epoch", "From the end of the mission", "The same, if disposal fails"]
    columns = 2 + bool(mission.years) + (mission.has_disposal_step and bool(mission.years))
    return Table.of_text(
        headings[:columns],
        [
            [
                label,
                years((mjd - mission.epoch_mjd) / DAYS_PER_YEAR),
                after_mission(mjd),
                after_mission(passive),
            ][:columns]
            for label, mjd, passive in lives
        ],
    )


def _tested_record(transfer: bool) -> Table:
    rows = []
    for row in read_table(resource("tested_record.csv"), ("orbit", "label", "objects", *_RECORD_FIGURES)):
        if (row.text("orbit") == "transfer") != transfer:
            continue
        figures = [
            "–" if (value := row.number(key)) is None else f"{value:g}\xa0%" for key in _RECORD_FIGURES
        ]
        rows.append([row.text("label"), f"{row.integer('objects'):,}", *figures])
    headings = (
        "Test",
        "Objects",
        "Median error",
        "Inside the 90 % interval",
        "Given 90 % in 5 years, and down",
    )
    return Table.of_text(headings, rows)
