import pkgutil
import subprocess
import sys
from pathlib import Path

known = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if not module.ispkg and module.name != "__main__"
]
if unknown := set(sys.argv[1:]) - set(known):
    raise SystemExit(f"There is no benchmark {unknown.pop()}. There are: {', '.join(known)}")
for name in sys.argv[1:] or known:
    print(f"\n== {name} ==", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
