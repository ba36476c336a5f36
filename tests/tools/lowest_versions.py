"""Print the lowest version of each dependency that pyproject.toml allows, for pip."""

import re
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for need in (*project["dependencies"], *project["optional-dependencies"]["figures"]):
        print(re.sub(r">=([^,]+).*", r"==\1", need))
