"""What a reader of the verdict should be told of how a mission was read."""

from collections.abc import Iterator

from orbitlife._assessment.inputs.mission import Mission
from orbitlife._assessment.wording import listed
from orbitlife._forecast.flights.retiming import is_retimable
from orbitlife._forecast.inputs.orbit import node_source
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._time import format_date

_SUN_SYNCHRONOUS_DEG = (96.0, 101.0)  # the inclinations of such orbits below 1,300 km
_SUNLIT_SAIL_KM = 700.0  # above it, sunlight can push a sail harder than the air does
_SAIL_BETA_M2_KG = 0.5  # several times that of any compact body
_HEAVIEST_KG_PER_UNIT = 2.0  # the CubeSat Design Specification's limit, revision 14


def mission_cautions(mission: Mission) -> Iterator[str]:
    yield from _of_the_orbit(mission)
    yield from _of_the_body(mission)
    yield from _of_the_disposal(mission)
    yield from _of_the_clocks(mission)


def _of_the_orbit(mission: Mission) -> Iterator[str]:
    orbit = mission.orbit
    if mission.in_flight:
        if mission.disposal:
            yield (
                f"the phases begin at the last known orbit, {format_date(mission.epoch_mjd)}, so `years` "
                "is the time that is left, and not the time since launch"
            )
        return
    if orbit.arg_perigee_deg and not orbit.eccentricity:
        yield "the argument of perigee is not used, since the orbit is circular"
    if not orbit.arg_perigee_deg and not is_retimable(mission.cases()[0].start):
        yield "the argument of perigee is 0°; this orbit's life depends on it, and on the date"
    if mission.start.any_node:
        if orbit.eccentricity > ECCENTRIC_ABOVE:
            yield "each member draws its own node; for a known node the result can be very different"
    elif (
        node_source(orbit) == "default"
        and _SUN_SYNCHRONOUS_DEG[0] < orbit.inclination_deg < _SUN_SYNCHRONOUS_DEG[1]
    ):
        yield "the node is taken as 0°, but this orbit keeps its local time; give `ltan`, or `raan_deg: any`"


def _of_the_body(mission: Mission) -> Iterator[str]:
    first, last = mission.phases[0].spacecraft, mission.phases[-1].spacecraft
    if first is not None and first.mass_kg is None and first.cubesat_units:
        yield (
            f"no mass is given, so it is taken as {first.flying_mass_kg:.3g} kg; such a CubeSat may weigh "
            f"{_HEAVIEST_KG_PER_UNIT * first.cubesat_units:g} kg, and then stays up longer"
        )
    if last is not None and last.attitude == "max_drag":
        yield "the attitude of most drag is held until re-entry, which needs control or a stable shape"
    height_km = mission.orbit.apogee_km
    for phase in mission.phases:
        height_km = phase.apogee_km or height_km
        has_sail = phase.beta_m2_kg > _SAIL_BETA_M2_KG or (phase.spacecraft and phase.spacecraft.sail_m2)
        if has_sail and height_km > _SUNLIT_SAIL_KM:
            yield (
                f"above {_SUNLIT_SAIL_KM:g} km, the push of sunlight on a sail can rival drag, and is "
                "only taken as 0.55 β; check the result with a model of the sail's attitude"
            )
    if mission.beta_sd is not None and mission.beta_sd >= 1:
        yield f"`beta_sd` is {100 * mission.beta_sd:g} %; if {mission.beta_sd:g} % is meant, write the sign"
    if mission.beta_sd is not None and mission.cases()[0].beta.ln_scale != mission.beta_sd:
        yield "`beta_sd` is not used, since β comes from the history"


def _of_the_disposal(mission: Mission) -> Iterator[str]:
    if len(mission.phases) == 1:
        yield "there is only one phase, so the mission is taken to end at the epoch"
    if mission.disposal_failure == 1:
        yield "`disposal_failure` is read as certain failure; if 1 % is meant, write 1%"
    if mission.disposal_failure and not mission.has_disposal_step:
        yield "the chance that the disposal fails has no effect, since the disposal changes nothing"
    last = mission.phases[-1]
    if (
        last.spacecraft is not None
        and mission.disposal == 0
        and mission.disposal_failure
        and last.spacecraft.sail_m2
    ):
        yield "if the disposal fails, the sail is taken to stay shut"


def _of_the_clocks(mission: Mission) -> Iterator[str]:
    clocks = [(rule, mission.clock(rule)) for rule in mission.rules]
    if titles := [rule.title for rule, clock in clocks if clock.event.endswith("again and again")]:
        yield (
            f"a burn does not show a recurrent ability to manoeuvre, so for {listed(titles)} the clock "
            "starts at injection; if the craft has that ability, give `manoeuvrable: true`"
        )
    early = [(rule, clock) for rule, clock in clocks if clock.event == "the last manoeuvre"]
    if titles := [rule.title for rule, clock in early if clock.phase < mission.disposal]:
        yield (
            f"for {listed(titles)} the clock starts before the mission ends, since its later phases are not "
            "powered; give those in which the craft can still avoid a collision `manoeuvrable: true`"
        )
    titles = [rule.title for rule, clock in clocks if clock.event.startswith("injection")]
    if titles and mission.start.injection_guessed:
        when = format_date(mission.epoch_mjd - mission.start.days_in_flight)
        yield (
            f"for {listed(titles)} the clock starts at injection, taken as {when}, the earliest date that "
            "`elements` suggest; give the true one as `injection`"
        )
