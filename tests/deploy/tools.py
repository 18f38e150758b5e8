"""The deployment's files, and the tools that check them."""

import json
import subprocess
from pathlib import Path

import yaml

from tests.needs import program

ROOT = Path(__file__).parents[2]
DEPLOY, CHART = ROOT / "deploy", ROOT / "helm"
ALERTS, DASHBOARD = CHART / "files/alerts.yaml", CHART / "files/dashboard.json"


class Refused(Exception):
    """A tool failed. This holds what it said."""


def run(name, *arguments, **options):
    done = subprocess.run([program(name), *arguments], capture_output=True, text=True, **options)
    if done.returncode:
        raise Refused(done.stdout + done.stderr)
    return done.stdout


def alert_rules():
    (group,) = yaml.safe_load(ALERTS.read_text())["groups"]
    return {rule["alert"]: rule for rule in group["rules"]}


def dashboard_queries():
    """By panel title and legend."""
    return {
        (panel["title"], target["legendFormat"]): target["expr"]
        for panel in json.loads(DASHBOARD.read_text())["panels"]
        for target in panel.get("targets", [])
    }
