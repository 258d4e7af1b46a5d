"""How often to inspect, and with what, when inspections err (Schoefs et al. 2008).

| To | Use |
|---|---|
| describe a growing defect, and how it is measured | `Defect`, `Gauge`, `Detection` |
| describe a graded component, and how it is misrated | `GradedComponent`, `Rater` |
| cost each `Policy` with no sampling noise | `solve_defect`, `solve_grades` |
| simulate policies on shared draws | `simulate`, `sample_history` |
| choose among them, within `Limits` | `cheapest` |
"""

from models_engine.studies.inspection.defects import Defect, Detection, Gauge, solve_defect
from models_engine.studies.inspection.grades import GradedComponent, Rater, solve_grades
from models_engine.studies.inspection.policies import NEVER, Limits, Performance, Policy, cheapest
from models_engine.studies.inspection.simulation import Estimate, History, sample_history, simulate

__all__ = [
    "NEVER",
    "Defect",
    "Detection",
    "Estimate",
    "Gauge",
    "GradedComponent",
    "History",
    "Limits",
    "Performance",
    "Policy",
    "Rater",
    "cheapest",
    "sample_history",
    "simulate",
    "solve_defect",
    "solve_grades",
]
