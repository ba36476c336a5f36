from driving import asynchronous, using


@asynchronous
async def test_step_scrub_play_and_continue():
    async with using("example:nurse-plants") as user:
        await user.go("simulate")
        assert "10 of 10" in user.screen
        await user.press("home")
        arena = "".join(
            line.split("│")[1] for line in user.screen.splitlines() if line.startswith(" │")
        )
        assert "0 of 10" in user.screen and 10 < arena.count("N") <= 20
        await user.press("right", "down")
        assert "1.1 of 10" in user.screen
        await user.press("end", "left", "left", " ")
        while user.pane.playing:
            await user.settle()
        assert "10 of 10" in user.screen
        before = user.report.tables["abundance"].data[-1]
        await user.press("C")
        assert (user.report.tables["abundance"].to_pandas().loc[10] == before).all()


@asynchronous
async def test_rates_interactions_and_the_boundary_are_edited():
    async with using("example:malthus") as user:
        await user.press("+", "v", "a", "enter", "enter", "enter", "-0.5", "enter", "B")
        assert "raise the death rate of plant adults by 0.5" in user.screen
        assert (user.workspace.model.value("plant.adult.death"), user.workspace.model.boundary) == (
            1.1,
            "absorb",
        )
        await user.press("D")
        assert user.workspace.model.interactions == ()


@asynchronous
async def test_the_map_at_a_typed_time():
    async with using("example:malthus") as user:
        await user.press("ga", "enter", "1,25", "enter")
        assert "Time 1.25" in user.screen
