"""`python -m tests.bench [NAME...]` runs the named benchmarks, or all, each in a process of its own."""

import os
import pkgutil
import platform
import subprocess
import sys
from pathlib import Path

known = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if not each.name.startswith("_")]
if strangers := set(sys.argv[1:]) - set(known):
    sys.exit(f"no benchmark is named {', '.join(strangers)}; there are {', '.join(known)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Each start would compile the source again, as no install does.
for name in sys.argv[1:] or known:
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-c", f"from tests.bench.{name} import main; main()"], check=True)
