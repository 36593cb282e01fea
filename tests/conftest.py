import atexit
import os
import shutil
import tempfile

from hypothesis import HealthCheck, settings

# Test workers already fill the cores; BLAS threads on top of them only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Designs that workbooks keep must neither come from the user's own cache nor go into it.
# The second name is the one that platformdirs reads on Windows.
_CACHE = tempfile.mkdtemp(prefix="raftxl-cache-")
os.environ["XDG_CACHE_HOME"] = os.environ["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = _CACHE
atexit.register(shutil.rmtree, _CACHE, ignore_errors=True)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
