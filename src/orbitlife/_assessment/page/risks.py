"""What the page says of the risks of collision and casualty."""

from orbitlife._assessment import wording
from orbitlife._assessment.risk.screening import MARGIN, Risks
from orbitlife._assessment.wording import Row, small
from orbitlife._report.page import Table


def risk_content(risks: Risks, row: Row) -> dict[str, object]:
    margins = MARGIN, risks.margin_1cm, MARGIN
    phases = {"Every phase": "", "Only while it cannot avoid": "_unavoidable"}
    return {
        "risks": Table.of_text(
            ("Risk", "Here", "Limit", "Margin", "Screening"),
            [
                [
                    line["risk"].capitalize(),
                    line["here"],
                    line["limit"],
                    f"×\xa0{margin:g}",
                    line["screening"],
                ]
                for line, margin in zip(wording.risk_lines(row), margins, strict=True)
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
