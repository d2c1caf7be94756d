import json
import sys
from pathlib import Path
from typing import Any

from ..rules.document import BadDocument, unique_keys
from ..rules.limits import MAX_SCENARIO_BYTES
from ..rules.scenarios import play_scenarios
from . import UsageError


def read_json(path: Path, most_bytes: int) -> Any:
    """UTF-8, or UTF-16 as Windows saves it, with or without a byte-order mark."""
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    if len(content) > most_bytes:
        raise UsageError(f"{path}: larger than the limit of {most_bytes // 2**20} MB")
    try:
        return json.loads(content, object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        raise UsageError(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UsageError(f"{path}: line {line}: not UTF-8 text; save the file as UTF-8") from None
    except BadDocument as error:
        raise UsageError(f"{path}: {error}") from None
    except RecursionError:
        raise UsageError(f"{path}: nested too deeply") from None
    except ValueError:
        raise UsageError(f"{path}: a number has thousands of digits") from None


def clear(path: Path) -> int:
    try:
        results = play_scenarios(read_json(path, MAX_SCENARIO_BYTES))
    except BadDocument as error:
        raise UsageError(f"{path}: {error}") from None
    sys.stdout.write(json.dumps(results, indent=1) + "\n")
    return 0
