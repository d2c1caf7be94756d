"""Running `doctor`, and reading what it prints."""

import re
from dataclasses import dataclass

from tests.support.site import run_command
from tests.support.waiting import wait_until


@dataclass
class Diagnosis:
    exit_code: int
    output: str

    @property
    def rows(self):
        """Each as (verdict, subject, words)."""
        found = re.findall(r"^(good|warning|unfit|unknown) +(.{15})(.*(?:\n {24}.*)*)", self.output, re.MULTILINE)
        return [(verdict, subject.strip(), " ".join(words.split())) for verdict, subject, words in found]

    def subjects(self, *verdicts):
        return {subject for verdict, subject, _ in self.rows if verdict in verdicts}

    def of(self, wanted):
        return " ".join(f"{verdict}: {words}" for verdict, subject, words in self.rows if subject == wanted)


def read_diagnosis(done):
    assert "Traceback" not in done.stderr, done.stderr
    return Diagnosis(done.returncode, done.stdout)


def diagnose(site, **variables):
    return read_diagnosis(run_command("doctor", "--data-dir", site.data, **{**site.variables, **variables}))


def diagnose_until(site, condition, **variables):
    """For what the processes need a few seconds to notice."""
    seen = []

    def reached():
        seen.append(diagnose(site, **variables))
        return condition(seen[-1])

    wait_until(reached, lambda: seen[-1].output, timeout=120)
    return seen[-1]
