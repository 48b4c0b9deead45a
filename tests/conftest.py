from hypothesis import settings

from atplanner.process import use_one_blas_thread

use_one_blas_thread()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
