import atexit
import shutil
import tempfile
from pathlib import Path

from auction_platform.settings import *  # noqa: F403
from auction_platform.settings import DATABASES

_scratch = Path(tempfile.mkdtemp(prefix="auction-tests-"))
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)

SECRET_KEY = "for tests only"
DEMO = False
SIGNING_KEY_FILE = _scratch / "signing-key.pem"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each new test client would first list every static file
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # Files, because threads cannot share a database in memory under WAL.
    DATABASES["default"].update(NAME=_scratch / "unused.sqlite3", TEST={"NAME": str(_scratch / "tests.sqlite3")})
