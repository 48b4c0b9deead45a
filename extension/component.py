"""LibreOffice's way into AT Planner. The code is in pythonpath/atplanner_calc."""

import unohelper

from atplanner_calc.dispatch import Handler
from atplanner_calc.greeting import Greeting
from atplanner_calc.panel.deck import Factory

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Handler, "org.atplanner.Handler", ("com.sun.star.frame.ProtocolHandler",)
)
for kind in (Factory, Greeting):
    name = f"org.atplanner.{kind.__name__}"
    g_ImplementationHelper.addImplementation(kind, name, (name,))
