"""The study's report: what it says, and in which order."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from orbitlife._config.study import Group
from orbitlife._report import study_plots
from orbitlife._report.page import Column, Report, Section, Table, counted
from orbitlife._report.study_results import StudyResults
from orbitlife._study.tables import parent_lists

_CAVEAT = (
    "These runs are reconstructions, not forecasts: they use the space weather that was later observed, "
    "and β may come from a match after the scored window."
)
_WHY_IN_SIMULATION = (
    "The simulated air is by default 1.3 times as dense as the model's, so even a true β falls too slowly "
    "in these runs. A scenario that raises β gains by that, and one that lowers it loses, whatever its "
    "physics: the simulated drag coefficient never changes. Only “network” corrects the air itself."
)
_GROUPS = (
    "Two objects match when they fly through the same air at the same time. One of known ballistic "
    "coefficient β, a parent, then hands it to the other, its child, who is a parent in the next wave. "
    "A group is a band of orbits, with its own limits on how far apart matching objects may be."
)
_SCENARIOS_TEXT = "Each child is flown once for each scenario, and compared with its own element sets."
_SCENARIOS = {
    "estimated": "β from the waves, held constant.",
    "langmuir": "β from the waves, following a drag coefficient computed from the gas. The surface takes up "
    "less of the gas's energy as atomic oxygen thins (Langmuir's isotherm).",
    "langmuir_thesis": "The same, with a sphere's drag coefficient by the thesis's equation 4.18 as printed.",
    "constant_alpha": "As “langmuir”, with a surface that always takes up the same share.",
    "hybrid": "The same, by Langmuir's isotherm but never above that share.",
    "own_history": "β from the satellite's own decay before the window. Not in the thesis.",
    "network": "The same, in air that is corrected by one fit of all objects. Not in the thesis.",
}
_WHY_DIFFERENT = (
    "The element sets differ, so other spheres meet other satellites, and a chain's error is mostly its "
    "first sphere's. By default three spheres whose listed β disagrees with their decay are corrected. The "
    "re-entries are other objects, and with a handful in a group the figures are rough. “langmuir_thesis” is "
    "the thesis's own adjustment: its spheres keep a drag coefficient near 2.3 at any height. The full "
    "formula, in “langmuir”, gives up to 3 at 700 km and raises β by about 30\u00a0%, while the model's "
    "density there suits a coefficient near 2.2. Together they give too much drag."
)


def study_report(
    study: StudyResults, baseline_m2_kg: float, match_window_days: float, groups: Mapping[str, Group]
) -> Report:
    sections = [
        Section("groups", "Groups", _GROUPS, _group_table(groups)),
        Section("scenarios", "Scenarios", _SCENARIOS_TEXT, _scenario_table(study, baseline_m2_kg)),
        Section(
            "improvements",
            "Improvements",
            f"The baseline gives every satellite β = {baseline_m2_kg:g} m²/kg. An improvement is the share "
            "of its summed error that a scenario removes: 100\u00a0% is a perfect run, and below 0 the "
            "baseline did better.",
            plots=study_plots.improvements(study),
        ),
        Section(
            "errors",
            "Errors",
            "In orbit the error is in the final semi-major axis, and for a re-entry in the time of arrival. "
            "Outliers lie beyond 3σ.",
            _error_table(study),
        ),
    ]
    if study.simulated:
        sections.append(Section("simulation", "Why a true β can lose here", _WHY_IN_SIMULATION))
    if study.thesis_percent:
        sections.append(Section("thesis", "Why these figures differ from the thesis's", _WHY_DIFFERENT))
    sections += [
        Section("betas", "β of the satellites", plots=study_plots.beta_histograms(study, baseline_m2_kg)),
        Section("waves", "Parents and children", plots=study_plots.wave_graphs(study)),
        Section(
            "chain",
            "Each object's β",
            "The parents of known β are wave 0, and come last.",
            _beta_table(study),
        ),
        Section("match", "B over a match", plots=study_plots.match_coefficients(study, match_window_days)),
        Section("conditions", "Where matches were found", plots=study_plots.match_conditions(study)),
        Section("drag_coefficients", "Drag coefficient", plots=study_plots.drag_coefficients(study)),
        Section("decays", "Decay", plots=study_plots.decays(study)),
        Section("regressions", "Regressions", plots=study_plots.regressions(study)),
        _left_out(study),
    ]
    return Report(
        "Does measuring a satellite's drag predict its fall better?",
        _answer(study),
        _CAVEAT,
        study.simulated,
        sections,
    )


def _answer(study: StudyResults) -> str:
    scored = len({score.norad_id for score in study.scores})
    if not scored:
        return "No satellite could be scored. The last section gives the reasons."
    percent = [row.improvement_percent for row in study.summaries if row.scenario == "estimated"]
    asked = (
        "We asked whether a satellite's fall is predicted better when its drag is measured, by comparing it "
        "with neighbours whose drag is known, than when one typical value is guessed for all."
    )
    if not (percent := [value for value in percent if np.isfinite(value)]):
        return f"{asked} This run scored only other methods, on {counted(scored, 'satellite')}."
    gains = [f"{value:.0f}" for value in sorted(percent) if value > 0]
    groups = counted(len(percent), "group")
    found = f"For {counted(scored, 'satellite')}, it was better in {len(gains)} of {groups}"
    if gains:
        span = " to ".join(dict.fromkeys([gains[0], gains[-1]]))
        found += f", where it removed {span}\u00a0% of the guess's error"
    return f"{asked} {found}."


def _group_table(groups: Mapping[str, Group]) -> Table:
    titles = ("Group", "Scored on", "Altitudes (km)", "Inclinations (°)", "Most apart")
    rows = [
        (
            name,
            "the time of re-entry" if group.kind == "reentry" else f"the height lost from {group.start}",
            "{:g} to {:g}".format(*group.altitude_km),
            "{:g} to {:g}".format(*group.inclination_deg),
            "{:g} km, {:g}° in inclination, {:g}° in node, {:g} days".format(*dict(group.limits).values()),
        )
        for name, group in groups.items()
    ]
    return Table([Column(title) for title in titles], rows, "the settings")


def _scenario_table(study: StudyResults, baseline_m2_kg: float) -> Table:
    meanings = {"baseline": f"A guess: β = {baseline_m2_kg:g} m²/kg for every satellite."} | _SCENARIOS
    run = {row.scenario for row in study.summaries}
    rows = [row for row in meanings.items() if row[0] in run]
    return Table([Column("Scenario"), Column("Meaning", wide=True)], rows, "the manual")


def _error_table(study: StudyResults) -> Table:
    columns = {
        "group": Column("Group"),
        "scenario": Column("Scenario"),
        "improvement_percent": Column("Improvement (%)", 1),
        "thesis": Column("Thesis (%)", 1),
        "improvement_without_outliers_percent": Column("Without outliers (%)", 1),
        "objects": Column("Satellites", 0),
        "median_error": Column("Median error", digits=3),
        "summed_error": Column("Summed error", digits=3),
        "unit": Column("Unit"),
    }
    rows = [
        vars(row) | {"thesis": study.thesis_percent.get((row.group, row.scenario))} for row in study.summaries
    ]
    if all(row["thesis"] is None for row in rows):
        del columns["thesis"]
    return Table.of_records(columns, rows, "summary.csv", page_rows=35)


def _beta_table(study: StudyResults) -> Table:
    parents = parent_lists(study.links)
    columns = [Column("NORAD id", 0), Column("Name"), Column("β (m²/kg)", digits=3), Column("Group")]
    columns += [Column("Wave", 0), Column("Source"), Column("Parents", wide=True)]
    rows = [
        (
            row.norad_id,
            study.members[row.norad_id].name,
            row.beta_m2_kg,
            row.group,
            row.wave,
            row.source,
            parents.get((row.group, row.norad_id), ""),
        )
        for row in sorted(study.estimates, key=lambda row: row.wave == 0)
    ]
    return Table(columns, rows, "betas.csv", page_rows=10)


def _left_out(study: StudyResults) -> Section:
    """Return the section, with one row for an object that several groups leave out for one reason."""
    groups = defaultdict(list)
    for row in study.omissions:
        groups[row.norad_id, row.reason, row.scenario].append(row.group or "all")
    rows = [
        (norad_id, study.members[norad_id].name, reason, ", ".join(names), scenario or "all")
        for (norad_id, reason, scenario), names in sorted(groups.items())
    ]
    columns = [Column("NORAD id", 0), Column("Name"), Column("Reason", wide=True)]
    columns += [Column("Groups", wide=True), Column("Scenario")]
    scored = {score.norad_id for score in study.scores}
    never = len({row.norad_id for row in study.omissions} - scored)
    text = (
        f"{counted(len(scored), 'satellite')} could be scored. Each belongs only to the groups that suit its "
        "orbit, and the table says why it is not in the others."
    )
    if never:
        text += f" It also gives the reason for the {never} that no group could score."
    return Section(
        "left_out", "Which satellites were scored", text, Table(columns, rows, "left_out.csv", page_rows=15)
    )
