"""The product as a volunteer uses it: with the mouse and the keyboard."""

from buildtools.driver import save
from buildtools.screen import until
from support.documents import banner, state, table, texts


def choose(screen, position):
    """Open the AT Planner menu, which is the third from the right, and take an item from it."""
    screen.press("F10", "Left", "Left", "Left", *["Down"] * position, "Return")


def test_add_a_stop_solve_save_and_reopen(office, screen, example, tmp_path):
    screen.wait_for("LibreOffice Calc")
    choose(screen, 1)
    screen.wait_for("Add a stop")
    screen.type("\tNew person\t\t41.39\t2.16")
    screen.press("Return")
    until(lambda: len(table(example, "Deliveries")) == 17)
    screen.wait_for("LibreOffice Calc")
    x, y = office.locate(example, "Solve the week")
    # LibreOffice counts from below GTK's menu bar.
    menu_bar = screen.height() - example.CurrentController.Frame.ContainerWindow.PosSize.Height
    screen.click(x, y + menu_bar)
    until(lambda: example.Sheets.hasByName("Map") and example.Sheets["Map"].DrawPage.Count)
    until(lambda: example.CurrentController.ActiveSheet.Name == "Week")
    save(example, tmp_path / "week.ods")
    example.close(True)

    reopened = office.open(tmp_path / "week.ods")
    assert {"This is the best possible plan.", "New person", "D17"} <= set(texts(reopened, "Plan"))
    assert banner(reopened, "Plan") == ""
    assert reopened.Sheets["Map"].DrawPage[0].Graphic.SizePixel.Width > 1000


def test_stop_keeps_the_best_plan_so_far(office, screen, large):
    outcome = office.start(large, "routes.solve", None)
    until(lambda: any("Best plan so far: cost" in text for text in office.dialog_texts()))
    screen.click(*office.locate(None, "Stop and keep the best so far"))
    assert outcome.wait() == {}
    assert any("not proven" in text for text in texts(large, "Plan"))


def test_cancel_changes_nothing(office, screen, large):
    before, outcome = state(large), office.start(large, "routes.solve", None)
    until(lambda: any("Best plan so far: cost" in text for text in office.dialog_texts()))
    screen.click(*office.locate(None, "Cancel"))
    assert outcome.wait() == {"cancelled": True}
    assert state(large) == before
