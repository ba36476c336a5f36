from pathlib import Path

from driving import asynchronous, using


@asynchronous
async def test_a_report_on_one_model_holds_only_the_panes_seen_with_it():
    async with using("example:barn-owl") as user:
        await user.press("5", "o", "example:chipmunk", "enter", "3")
        await user.press("x", "report on this", "enter", "md", "enter")
    text = Path("chipmunk-report.md").read_text()
    assert "### Eigen" in text and "### Transient" not in text and "owl" not in text


@asynchronous
async def test_exports_ask_before_replacing_and_copy_reaches_the_clipboard():
    async with using("example:chipmunk") as user:
        await user.press("y")
        assert user.app.clipboard.splitlines()[2] == "age 2\t0.6666\t0\t0"
        Path("t.csv").write_text("old")
        await user.press("x", "enter", "t.csv", "enter")
        assert "t.csv exists" in user.screen and Path("t.csv").read_text() == "old"
        await user.press("y")
        assert "age 2,0.6666,0,0" in Path("t.csv").read_text()
        await user.press(
            "3", "x", "chart", "enter", "svg", "enter", "x", "report", "enter", "md", "enter"
        )
    assert "Stable stage distribution" in Path("chipmunk-eigen-structure.svg").read_text()
    assert "λ = 1.1827" in Path("chipmunk-report.md").read_text()
