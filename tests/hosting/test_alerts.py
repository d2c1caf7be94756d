"""deploy/prometheus.yml and its alert rules, under Prometheus's own promtool."""

import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from tests.support.site import ROOT

pytestmark = pytest.mark.full("promtool")
RULES = ROOT / "deploy" / "prometheus-alerts.yml"
SITES = yaml.safe_load(Path(__file__).with_name("alert_cases.yml").read_text())


def promtool(*words, given=None):
    done = subprocess.run(["promtool", *words], input=given, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr


def scraped(figures):
    """Ten minutes of these figures, from each of two web processes."""
    for instance in ("web1", "web2"):
        for series, value in {**SITES["well"], **figures}.items():
            name, _, own_labels = series.rstrip("}").partition("{")
            labels = f'job="auction-platform",instance="{instance}",{own_labels}'
            if value is not None:
                yield {"series": f"{name}{{{labels}}}", "values": f"{value}x40"}


def expecting(raises, figures):
    firing = {
        "expr": 'group by (alertname) (ALERTS{alertstate="firing"})',
        "eval_time": "6m",
        "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1} for alert in raises],
    }
    return {"name": str(figures), "interval": "15s", "input_series": [*scraped(figures)], "promql_expr_test": [firing]}


def test_the_configuration_and_its_rules_are_valid(tmp_path):
    for file in (RULES, ROOT / "deploy" / "prometheus.yml"):
        shutil.copy(file, tmp_path)
    (tmp_path / "metrics-token").write_text("sample")
    promtool("check", "config", "--lint-fatal", tmp_path / "prometheus.yml")


def test_each_fault_raises_its_alert_alone_and_a_well_site_none(tmp_path):
    tests = [expecting([], {}), *(expecting(**case) for case in SITES["cases"])]
    (tmp_path / "tests.yml").write_text(
        yaml.safe_dump({"rule_files": [str(RULES)], "evaluation_interval": "15s", "tests": tests})
    )
    promtool("test", "rules", tmp_path / "tests.yml")
    (group,) = yaml.safe_load(RULES.read_text())["groups"]
    assert {rule["alert"] for rule in group["rules"]} == {alert for case in SITES["cases"] for alert in case["raises"]}


def test_the_sites_metrics_are_well_formed(db, client, settings):
    settings.METRICS_TOKEN = "sample"
    metrics = client.get("/metrics", headers={"Authorization": "Bearer sample"})
    assert "auction_database_up 1" in metrics.text
    promtool("check", "metrics", given=metrics.text)
