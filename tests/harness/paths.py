"""Where the things under test are."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
CFG = ROOT / "cfg"
EXAMPLE_DATA = CFG / "example-data"
SCENARIOS = ROOT / "tests" / "sip" / "scenarios"
COMMAND = BUILD / "ims-emergency"
KAMAILIO = os.environ.get("KAMAILIO", "kamailio")
CORPUS = Path(os.environ["CORPUS"]) if os.environ.get("CORPUS") else None
