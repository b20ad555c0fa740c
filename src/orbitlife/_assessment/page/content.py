"""What the page says of one mission."""

from collections.abc import Sequence

from orbitlife._assessment import wording
from orbitlife._assessment.advice import advice_members
from orbitlife._assessment.page.figures import draw_figures, fan_end_mjd
from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.rows import action_text, body_text
from orbitlife._assessment.wording import Row, day, percent, span, years
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._files.tables import read_table
from orbitlife._forecast.inputs.orbit import is_made_sun_synchronous
from orbitlife._locations import resource
from orbitlife._report.page import Table
from orbitlife._time import format_date

_MODELS = {"nrlmsise00": "NRLMSISE-00", "msis21": "NRLMSIS 2.1"}
_RECORD_FIGURES = ("median_error_percent", "inside_interval_percent", "promised_and_down_percent")


def mission_content(assessed: Assessment, rows: Sequence[Row]) -> dict[str, object]:
    """Return the values that the template of one mission needs."""
    mission, first = assessed.mission, rows[0]
    titles = [rule.title for rule in mission.rules]
    return {
        "mission": mission,
        "first": first,
        "judged": list(zip(mission.rules, rows, strict=True)),
        "headline": _headline(titles, rows),
        "marginal": [title for title, row in zip(titles, rows, strict=True) if wording.is_marginal(row)],
        "notes": [note[:1].upper() + note[1:] if note[:1].isascii() else note for note in assessed.notes],
        "orbit": _orbit(assessed, first),
        "phases": _phases(assessed),
        "has_flat_parts": any(
            (craft := phase.spacecraft) and (craft.panels_m2 or craft.sail_m2) for phase in mission.phases
        ),
        "assumptions": _assumptions(assessed, first),
        "figures": draw_figures(assessed),
        "undrawn": [
            each.title
            for each in mission.rules
            if assessed.mission.deadline_mjd(each) > fan_end_mjd(assessed)
        ],
        "solutions": None if assessed.solutions is None else _solutions(titles, rows),
        "burn_moves_clock": _rules_whose_clock_a_burn_moves(assessed),
        "sweep": None if assessed.later is None else _sweep(titles, rows),
        "sweep_members": advice_members(mission, assessed.environment),
        "conventional": _conventional(assessed),
        "record": _tested_record(),
    }


def _headline(titles: list[str], rows: Sequence[Row]) -> str:
    reached, missed = (
        [title for title, row in zip(titles, rows, strict=True) if (row["verdict"] == "reached") is wanted]
        for wanted in (True, False)
    )
    required = {row["required_probability"] for row in rows}
    level = f"{100 * required.pop():g}\xa0%" if len(required) == 1 else "the level sought"
    start = "The probability of re-entry by the deadline"
    if reached and missed:
        below = f"{start} is below {level} for {wording.listed(missed)}."
        return f"{below} It reaches {level} for {wording.listed(reached)}."
    return f"{start} {'reaches' if reached else 'is below'} {level} for {wording.listed(titles)}."


def _orbit(assessed: Assessment, row: Row) -> dict[str, str]:
    mission, orbit = assessed.mission, assessed.mission.orbit
    size = f"{orbit.altitude_km:,.6g} km, circular"
    if orbit.eccentricity:
        size = (
            f"{orbit.perigee_km:,.1f} × {orbit.apogee_km:,.1f} km, eccentricity {orbit.eccentricity:.4f}, "
            f"argument of perigee {orbit.arg_perigee_deg:g}°"
        )
    node = f"right ascension {orbit.raan_deg % 360:.1f}°, local time {row['ltan']}"
    manoeuvres = {
        None: "No: no phase holds its orbit or burns",
        mission.years: "Yes, until the end of the mission",
    }.get(last := mission.last_manoeuvre_years, f"Yes, until {span(last or 0)} after the epoch")
    failure = f"{100 * mission.disposal_failure:g} % chance, counted in the results"
    if not mission.disposal_failure:
        failure = "No chance was given, so the results take the disposal step to work"
    return {
        "Epoch (injection)": row["epoch"].replace("T", " ").replace("Z", " UTC"),
        "Orbit": f"{size} (mean elements, above the equatorial radius)",
        "Inclination": f"{orbit.inclination_deg:.2f}°" + ", sun-synchronous" * is_made_sun_synchronous(orbit),
        "Ascending node": f"Not given; assumed at {node}"
        if row["node_source"] == "default"
        else node.capitalize(),
        "End of the mission": day(row["end_of_mission"])
        + (f", after {span(mission.years)}" if mission.years else ", at injection"),
        "Can manoeuvre": manoeuvres,
        **({"Disposal failure": failure} if mission.has_disposal_step else {}),
    }


def _phases(assessed: Assessment) -> Table:
    mission, rows = assessed.mission, []
    starts_mjd = [mission.epoch_mjd]
    for phase in mission.phases[:-1]:
        starts_mjd.append(starts_mjd[-1] + (phase.years or 0) * DAYS_PER_YEAR)
    named = [
        (f"{number}. {phase.name}" if phase.name else str(number), phase, mjd)
        for number, (phase, mjd) in enumerate(zip(mission.phases, starts_mjd, strict=True), 1)
    ]
    if mission.has_disposal_step:
        named.append(("If disposal fails", mission.fallback, mission.end_mjd))
    for name, phase, mjd in named:
        craft, action = phase.spacecraft, action_text(phase)
        if phase is mission.phases[-1] and assessed.delta_v_m_s is not None:
            action = action.replace(", then", f" (Δv {assessed.delta_v_m_s:.0f}\xa0m/s), then")
        numbers = () if craft is None else (craft.flying_mass_kg, craft.mean_area_m2, craft.cd)
        rows.append(
            [
                name,
                format_date(mjd),
                f"{span(phase.years)}, {action}" if phase.years else f"{action} to re-entry",
                body_text(phase),
                *([f"{float(f'{number:.4g}'):g}" for number in numbers] or ["–"] * 3),
                f"{phase.beta_m2_kg:.4g}",
            ]
        )
    return Table.of_text(
        ("Phase", "From", "Flight", "Body", "Mass (kg)", "Area (m²)", "Drag coeff.", "β (m²/kg)"), rows
    )


def _assumptions(assessed: Assessment, row: Row) -> dict[str, str]:
    files = f", with {row['space_weather']}" if row["space_weather"] else ""
    sun = f"Recorded indices to {day(row['space_weather_end'])}{files}, then an ensemble of possible Suns"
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
        ("Rule", "Highest altitude", "Least area in the last phase", "Disposal perigee and Δv"),
        [
            [title, wording.highest_altitude(row), wording.least_size(row), wording.burn(row)]
            for title, row in zip(titles, rows, strict=True)
        ],
    )


def _rules_whose_clock_a_burn_moves(assessed: Assessment) -> list[str]:
    solved = assessed.solutions or {}
    return [
        rule.title
        for rule in assessed.mission.rules
        if rule.name in solved
        and (burn := solved[rule.name].burn) is not None
        and burn.deadline_mjd > assessed.mission.deadline_mjd(rule)
    ]


def _sweep(titles: list[str], rows: Sequence[Row]) -> Table:
    keys = ("sweep_least_probability", "sweep_mean_probability", "sweep_most_probability")
    return Table.of_text(
        ("Rule", "Worst launch", "Mean", "Best launch"),
        [[title, *(percent(row[key]) for key in keys)] for title, row in zip(titles, rows, strict=True)],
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
        return "already down" if mjd < mission.end_mjd else years((mjd - mission.end_mjd) / DAYS_PER_YEAR)

    headings = ["Sun", "Life from injection", "From the end of the mission", "The same, if disposal fails"]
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


def _tested_record() -> Table:
    rows = []
    for row in read_table(resource("tested_record.csv"), ("label", "objects", *_RECORD_FIGURES)):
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
