"""What the page says of the risks of collision and casualty."""

from orbitlife._assessment import wording
from orbitlife._assessment.risk.screening import CASUALTY_LIMIT, COLLISION_LIMIT, MARGIN, Risks
from orbitlife._assessment.wording import Row, small
from orbitlife._report.page import Table


def risk_content(risks: Risks, row: Row) -> dict[str, object]:
    lines = [
        (
            "Collision, over 10 cm",
            "collision_probability_10cm",
            COLLISION_LIMIT,
            "collision_risk_10cm",
            MARGIN,
        ),
        (
            "Collision, over 1 cm",
            "collision_probability_1cm",
            COLLISION_LIMIT,
            "collision_risk_1cm",
            risks.margin_1cm,
        ),
        ("Expected casualties", "casualty_expectation", CASUALTY_LIMIT, "casualty_risk", MARGIN),
    ]
    phases = {"Every phase": "", "Only while it cannot avoid": "_unavoidable"}
    return {
        "risks": Table.of_text(
            ("Risk", "Here", "Limit", "Margin", "Screening"),
            [
                [title, small(row[field]), small(limit), f"×\xa0{margin:g}", wording.standing(row, key)]
                for title, field, limit, key, margin in lines
            ],
        ),
        "collisions": Table.of_text(
            ("Over 10 cm", "Without constellations", "With them"),
            [
                [
                    title,
                    *(
                        small(row[f"collision_probability_10cm{ending}{more}"])
                        for more in ("", "_with_constellations")
                    ),
                ]
                for title, ending in phases.items()
            ],
        ),
    }
