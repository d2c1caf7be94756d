"""Runs the named benchmarks, or all of them. The words that follow a name are that benchmark's own arguments."""

import pkgutil
import subprocess
import sys
from pathlib import Path

known = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if not module.ispkg and module.name != "__main__"
]
commands: list[list[str]] = []
for word in sys.argv[1:] or known:
    if word in known:
        commands.append([word])
    elif commands:
        commands[-1].append(word)
    else:
        raise SystemExit(f"There is no benchmark {word}. There are: {', '.join(known)}")
for name, *arguments in commands:
    print(f"\n== {name} ==", flush=True)
    if status := subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *arguments]).returncode:
        raise SystemExit(status)
