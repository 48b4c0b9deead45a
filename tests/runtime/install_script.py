"""Set an engine up as the extension does, on whichever Python runs this: `home locks source`."""

import sys
from pathlib import Path

from atplanner_calc.runtime.installing import Installer
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Task

home, locks, source = map(Path, sys.argv[1:])
Installer(Store(home, locks), source, Task()).install(repair=True)
