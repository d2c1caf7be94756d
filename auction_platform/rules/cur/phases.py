"""The six phases of a round (§27, §58)."""

from enum import StrEnum


class Phase(StrEnum):
    INITIAL_INFORMATION = "initial_information"
    SUBMISSION = "submission"
    POST_VALIDATION = "post_validation"
    PROCESSING = "processing"
    PROVISIONAL_RESULTS = "provisional_results"
    FINAL_RESULTS = "final_results"


BEFORE_PROCESSING = (Phase.INITIAL_INFORMATION, Phase.SUBMISSION, Phase.POST_VALIDATION)
WITH_RESULTS = (Phase.PROVISIONAL_RESULTS, Phase.FINAL_RESULTS)
DEFAULT_SECONDS = dict(zip((phase.value for phase in Phase), (120, 600, 180, 0, 120, 60), strict=True))  # Ours
