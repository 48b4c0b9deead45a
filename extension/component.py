"""LibreOffice's way into AT Planner. The code is in pythonpath/atplanner_calc."""

import unohelper

from atplanner_calc.dispatch import Handler

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Handler, "org.atplanner.Handler", ("com.sun.star.frame.ProtocolHandler",)
)
