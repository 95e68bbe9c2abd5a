"""Every example in the README and the docs runs, and every link leads somewhere."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

from libration.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    text = page.read_text()
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for kind, name, body in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.S | re.M):
        if titled := re.match(r"(?:#|/\*) (\S+\.(?:toml|c))\b", body):
            name = titled[1]
        if name:
            Path(name).write_text(body)
        elif kind == "python":
            exec(compile(body, page.name, "exec"), namespace)
        elif kind == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("libration "):
                    assert main(shlex.split(line, comments=True)[1:]) == 0, line
                elif line.startswith(("cc ", "./")):
                    subprocess.run(line, shell=True, check=True)
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
