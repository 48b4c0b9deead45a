"""Every item of the menu that LibreOffice shows is run."""

from buildtools.driver import properties
from support.desks.desk import said

ONLY_ASKED = ("setup.", "maps.choose", "importing.", "calc.choose_language")
"""Going on from their first dialog needs a file or a download. Other tests do that."""


def commands(node):
    for name in sorted(node.ElementNames):
        child = node.getByName(name)
        if hasattr(child, "ElementNames"):
            yield from commands(child)
        elif name == "URL" and (child or "").startswith("org.atplanner:"):
            yield child.partition(":")[2]


def test_every_command_of_the_menu_does_something(office):
    menu = office.create("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        properties(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"),
    )
    listed = list(dict.fromkeys(commands(menu)))
    example, idle = office.create_workbook(), []

    def traces():
        active = example.CurrentController.ActiveSheet.Name
        return example.UndoManager.AllUndoActionTitles, active, len(list(office.desktop.Components))

    for command in listed:
        example.CurrentController.setActiveSheet(example.Sheets["Start"])
        before = traces()
        reply = office.run(example, command, *([] if command.startswith(ONLY_ASKED) else [{}]))
        assert not reply.get("failed"), (command, said(reply))
        idle += [command] * (not reply and traces() == before)
        if command in ("next_week.start", "routes.reset"):  # the commands after it need stops
            example = office.create_workbook()
    assert (len(listed) > 40, idle) == (True, ["calc.panel"])  # which has tests of its own
