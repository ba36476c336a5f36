from pathlib import Path

from driving import assert_snapshot, asynchronous, using
from popterm.data.sessions.files import load_session
from samples import FILES

DATABASE = FILES / "r" / "database-s4.RData"


@asynchronous
async def test_the_preview_shows_its_guesses_and_takes_corrections():
    Path("m.txt").write_text("0\t1,200\n1\t0\n")
    async with using() as user:
        await user.press("o", "m.txt", "enter")
        assert "could be 1200 or 1.2" in user.screen
        await user.press("enter")
        assert not user.workspace.session.entries
        await user.press("  ", "down", " ")
        assert_snapshot("preview", user.screen)
        await user.press("enter", "c", "y")
        assert user.matrix.tolist() == [[0, 1], [1.2, 0]]
        assert user.app.clipboard == "popterm show m.txt --decimal , --transpose"


@asynchronous
async def test_search_filter_sort_and_open_from_a_database():
    async with using(str(DATABASE)) as user:
        assert_snapshot("browser", user.screen)
        await user.press("mus lambda>1.1", "right", "tab", "tab")
        assert "2 of 6 matrices, by lambda:down" in user.screen
        await user.press("enter")
        assert user.workspace.model.name == "Mus exemplum #2"
        await user.press("/", "ctrl+t")
        assert user.workspace.model.ensemble.members.names == ("2001", "2002")
        await user.press("/", "mala", "enter")
        assert "negative entries" in user.screen
        await user.press("escape", "ctrl+s", "s", "enter")
    assert [entry.model.kind for entry in load_session("s.json").entries] == ["matrix", "set"]
    assert "Poa" not in Path("s.json").read_text()


WORKSHEET = """\
Newts,,,,,,
,J,A,,,J,A
J,0,1.8,,J,0,1.2
A,0.35,0.7,,A,0.3,0.6

lambda,1.22
"""


@asynchronous
async def test_the_preview_outlines_a_block_and_keys_pick_another_or_move_its_edges():
    Path("w.csv").write_text(WORKSHEET)
    async with using() as user:
        await user.press("o", "w.csv", "enter")
        assert_snapshot("preview-blocks", user.screen)
        await user.press("  ")
        assert "> E2:G4" in user.screen
        await user.press("-")
        assert "> E2:G3" in user.screen
        await user.press("+", "}", "]", "enter", "c", "y")
        assert user.matrix.tolist() == [[0, 1.2], [0.3, 0.6]]
        assert user.app.clipboard == "popterm show w.csv --range F3:G4"


@asynchronous
async def test_roles_and_a_derived_column_are_given_in_the_preview():
    Path("c.csv").write_text("t,n,h\n0,20,0\n1,10,30\n2,5,20\n")
    async with using() as user:
        await user.press("o", "c.csv", "enter", "column=", "age=t; lx=n")
        assert "column=mx=h" in user.screen
        await user.press("down", "mx=h/n", "enter", "c", "y")
        assert user.workspace.model.spec["mx"] == (0, 3, 4)
        assert user.app.clipboard.endswith("--column age=t --column lx=n --rate mx=h/n")
