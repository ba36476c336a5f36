"""Field records as they are kept. Each expected value is counted by hand from the rows beside
it."""

import numpy as np
import pytest
from popterm.core import InputError, eigen, show
from popterm.core.matrix import tallies
from popterm.core.tables.census.wide import column_blocks
from pytest import approx
from reports import kinds, the_warning
from samples import read


def rows(header, *lines):
    """A line that starts with `5*` stands five times."""
    parts = (line.rpartition("*") for line in lines)
    return "\n".join([header, *(text for count, _, text in parts for _ in range(int(count or 1)))])


def tagged(header, *lines):
    """The same, with a tag of its own before each."""
    head, *body = rows(header, *lines).split("\n")
    return "\n".join([f"id,{head}", *(f"{tag},{line}" for tag, line in enumerate(body, 1))])


def census(text, **options):
    return read(text, "rows.csv", **{"layout": "census", **options})


def accounts(model):
    table = show(model).tables["accounting"]
    return {name: count for name, count in zip(table.index, table["records"], strict=True) if count}


def matrix(rows):
    return approx(np.array(rows))


BY_SIZE = {"classes": "size:small=0,large=5"}
ALL = {"classes": "size:all=0"}


@pytest.mark.parametrize("word", ["lost", "Unknown", "censored", "no tag"])
def test_an_unknown_fate_is_left_out_of_survival_but_its_offspring_count(word):
    text = rows("stage,fate,offspring", "3*a,a,0", "a,dead,0", f"4*a,{word},1")
    model = census(text, lost="no tag" if word == "no tag" else None)
    assert model.matrix == matrix([[3 / 4 + 4 / 8]])
    assert accounts(model) == {"survived": 3, "died": 1, "lost": 4}


def test_a_word_for_loss_is_a_stage_where_it_is_listed_as_one():
    text = rows("stage,fate", "2*a,unknown", "2*unknown,a", "a,dead")
    assert census(text, stages="a,unknown").labels == ("a", "unknown")


def test_one_that_is_found_again_after_a_loss_is_no_survivor_and_no_recruit():
    text = tagged("stage_2001,stage_2002,stage_2003", "a,lost,a", "a,,lost", "a,a,", "a,a,a")
    model = census(text)
    assert model.matrix == matrix([[3 / 4]])
    assert accounts(model) == {"survived": 3, "died": 1, "lost": 2, "last": 2, "absent": 4}


@pytest.mark.parametrize(
    ("header", "lives", "dies"),
    [("survival", 1, 0), ("alive", "yes", "no"), ("dead", 0, 1), ("status", "alive", "dead")],
)
def test_unmeasured_survivors_are_spread_as_the_others_are(header, lives, dies):
    lines = f"3*1,1,{lives}", f"1,9,{lives}", f"2*1,,{lives}", f"4*1,,{dies}", "1,,", f"9,9,{lives}"
    model = census(rows(f"size,size_next,{header}", *lines), **BY_SIZE)
    assert model.matrix[:, 0] == approx([0.6 * 3 / 4, 0.6 / 4])
    assert accounts(model) == {"survived": 7, "died": 4, "lost": 1}


def test_a_column_of_ones_and_zeros_is_no_survival_by_its_values_alone():
    text = rows("size,size_next,shaded", "2*1,1,1", "2*1,,1", "1,,0")
    assert census(text, **ALL).matrix == matrix([[2 / 5]])
    assert census(text, **ALL, column="survival=shaded").matrix == matrix([[4 / 5]])
    named = text.replace("shaded", "survival")
    assert census(named, **ALL, column="survival=none").matrix == matrix([[2 / 5]])


HISTORIES = {
    "alive": ("1,1,1,1,1,1", "1,1,,1,1,1", "1,1,,1,,0", "1,1,,0,,"),
    "survival": ("1,1,1,1,1,", "1,1,,1,1,", "1,1,,0,,", "1,0,,,,"),
}


@pytest.mark.parametrize("header", HISTORIES)
@pytest.mark.parametrize("meaning", HISTORIES)
def test_the_rows_tell_which_census_a_column_speaks_of(header, meaning):
    names = ",".join(f"size{k},{header}{k}" for k in (9, 10, 11))
    model = census(tagged(names, *HISTORIES[meaning]), **ALL)
    assert model.labels == ("all",)
    assert model.matrix == matrix([[4 / 5]])
    assert accounts(model) == {"survived": 4, "died": 1, "last": 2, "absent": 3, "unusable": 2}


def test_where_they_do_not_tell_it_is_asked():
    text = tagged("size1,alive1,size2,alive2,size3,alive3", "2*1,1,1,1,1,1", "1,1,1,0,,")
    with pytest.raises(InputError, match=r"survival=alive.*alive=alive"):
        eigen(census(text, **ALL))
    assert census(text, **ALL, column="alive=alive").matrix == matrix([[4 / 5]])
    assert census(text, **ALL, column="survival=alive").matrix == matrix([[5 / 6]])


def test_the_offspring_of_one_without_a_size_share_the_recruits():
    lines = "4*1,1,1,5", ",1,1,20", "8*,1,,"
    model = census(rows("size,size_next,survival,seeds", *lines), **ALL)
    assert model.life_cycle.reproduction == matrix([[5 * 8 / 40]])
    assert accounts(model) == {"survived": 4, "recruit": 8, "unusable": 1}


def test_the_last_census_of_a_table_of_transitions_enters_no_fit():
    lines = "3*2001,1,1,2", "2001,1,,2", "2*2001,,1,", "5*2002,1,,9"
    model = census(rows("year,size,size_next,seeds", *lines), **ALL)
    assert model.matrix == matrix([[3 / 4 + 2 / 4]])
    assert accounts(model) == {"survived": 3, "died": 1, "last": 5, "recruit": 2}
    assert not show(model).warnings[1:]


def test_newcomers_may_be_dated_by_the_census_that_found_them():
    lines = "4*2001,1,1,1", "4*2002,1,1,1", "2002,,1,", "3*2003,,1,"
    model = census(rows("year,size,size_next,seeds", *lines), **ALL, by="year")
    assert show(model).tables["groups"]["lambda"] == approx([1.25, 1.75])


def test_one_that_a_later_row_shows_alive_did_not_die():
    text = rows(
        "id,year,size,size_next", "1,1,1,", "1,2,,1", "1,3,1,1", "2,1,1,", "3,1,1,1", "3,2,1,"
    )
    assert accounts(census(text, **ALL)) == {"survived": 3, "died": 2, "unusable": 1}


def test_row_numbers_that_start_again_each_year_are_no_tags():
    first = [f"{k},1,{k},{k + 20 if k < 7 else ''}" for k in range(1, 13)]
    text = rows("id,year,size,size_next", *first, *(f"{k},2,{k},{k}" for k in range(1, 13)))
    assert accounts(census(text, **ALL)) == {"survived": 18, "died": 6}


PLOTS = tagged(
    "plot,stage_1,fruits_1,stage_2,fruits_2,stage_3,fruits_3",
    *("4*A,a,1,a,1,a,1", "A,a,1,a,1,,", "A,,,,,a,1"),
    *("6*late,,,a,1,a,1", "6*ended,a,1,a,1,,", "6*skipped,a,1,,,a,1"),
)


def test_each_plot_has_its_own_censuses():
    model = census(PLOTS, column="plot=plot")
    assert model.matrix == matrix([[21 / 22 + 1 / 22]])
    assert accounts(model) == {"survived": 21, "died": 1, "last": 29, "absent": 21}
    assert not show(model).warnings


def test_without_the_role_such_plots_are_named():
    assert "--column plot=plot" in the_warning(show(census(PLOTS)), "unvisited")


def test_a_small_plot_that_stops_is_pointed_out():
    text = tagged("plot,stage_1,stage_2,stage_3", "5*A,a,a,a", "2*B,a,a,")
    assert "plot B in 2" in the_warning(show(census(text, column="plot=plot")), "plot-stops")


DEAD_END = "stage,fate,offspring", "5*young,adult,0", "5*adult,adult,1", "5*adult,X,1"


def test_a_state_that_nobody_leaves_is_refused_whatever_the_filter():
    text = rows(*DEAD_END, "5*X,X,0")
    for options in ({}, {"where": "stage!=X"}):
        with pytest.raises(
            InputError, match=r"no individual dies in 'X'.*dead='X'.*lost='X'.*stages="
        ):
            eigen(census(text, **options))
    assert census(text, dead="X").matrix == matrix([[0, 1], [1, 0.5]])
    assert census(text, stages="young,adult,X").labels == ("young", "adult", "X")


def test_a_dead_end_in_which_some_die_is_a_warning():
    report = show(census(rows(*DEAD_END, "5*X,X,0", "X,dead,0")))
    assert "--lost 'X'" in the_warning(report, "dead-end")


LATE = tagged(
    "stage_1,fruits_1,stage_2,fruits_2",
    *("8*adult,1,adult,1", "2*adult,1,,", "5*young,0,adult,1", "5*young,0,,"),
    *("6*,,young,0", "3*,,adult,1"),
)


def test_late_tags_bring_a_warning_with_both_growth_rates_whose_advice_works():
    roots = [max(np.roots([1, -adults, -0.5 * 0.6])) for adults in (0.8 + 0.3, 0.8)]
    advice = the_warning(eigen(census(LATE)), "doubtful-newcomers")
    assert all(f"{root:.4g}" in advice for root in roots) and "--newborn 'young'" in advice
    report = eigen(census(LATE, newborn="young"))
    assert report.values["lambda"] == approx(roots[1])
    assert "doubtful-newcomers" not in kinds(report.notes)


def test_a_range_of_sizes_says_who_is_newborn():
    text = rows("size,size_next,seeds", "10*9,9,1", ",1,", ",2,", ",3,")
    assert census(text, **ALL, newborn="1:2").life_cycle.reproduction == matrix([[0.2]])
    with pytest.raises(InputError, match="are not size classes"):
        census(LATE, newborn="1:2")


def test_without_newcomers_the_offspring_can_be_the_young_themselves():
    text = tagged("stage_1,offspring_1,stage_2,offspring_2", "3*a,1,a,9", "a,2,,")
    assert census(text, recruits="a").matrix == matrix([[3 / 4 + 5 / 4]])


@pytest.mark.parametrize(
    ("lines", "brood"),
    [
        (("2*a,a,3", "2*a,a,0", "4*a,a,", "2*a,dead,3"), 12 / 6),
        (("2*a,a,3", "2*a,a,0", "4*a,dead,"), 6 / 8),
        (("2*a,a,3", "4*a,a,", "2*a,dead,"), 6 / 8),
    ],
)
def test_what_a_blank_says_of_offspring(lines, brood):
    model = census(rows("stage,fate,offspring", *lines))
    assert model.life_cycle.reproduction == matrix([[brood]])
    assert ("blank-offspring" in kinds(model.notes)) == (
        len(lines) == 3 and "a,a,0" not in lines[1]
    )


def test_the_warning_on_blanks_gives_both_growth_rates_and_its_advice_works():
    text = rows("stage,fate,offspring", "2*a,a,3", "4*a,a,", "2*a,dead,")
    advice = the_warning(eigen(census(text)), "blank-offspring")
    assert "λ is 1.5." in advice and "λ is 3.75." in advice and "--recode 'offspring:=0'" in advice
    assert not eigen(census(text, recode="offspring:=0")).warnings


def test_an_uncounted_breeder_has_the_mean_of_the_breeders():
    text = rows("stage,fate,bred,offspring", "4*a,dead,0,", "2*a,a,1,3", "2*a,a,1,")
    assert census(text).life_cycle.reproduction == matrix([[12 / 8]])


def test_a_breeders_blank_fate_is_death_where_no_breeder_lives_on():
    text = rows("stage,fate,offspring", "5*a,a,0", "5*a,dead,0", "10*a,,1")
    assert census(text).life_cycle.parts.survival == matrix([[5 / 20]])
    overruled = census(text, set="fatal_breeding=no")
    assert overruled.life_cycle.parts.survival == matrix([[5 / 10]])


def test_growth_in_the_records_is_survivors_over_fates_plus_recruits_over_starters():
    lines = "3*1,1,1,0", "1,,0,0", "2*9,9,1,5", "2*9,,,5", "4*,1,,"
    values = show(census(rows("size,size_next,survival,seeds", *lines), **BY_SIZE)).values
    assert values["observed_growth"] == values["fitted_growth"] == approx(5 / 6 + 4 / 8)


def test_recruits_that_the_model_leaves_out_open_a_gap():
    report = show(census(tagged("stage_1,stage_2", "20*a,a", "20*a,", "40*,a")))
    assert "factor of 1.5" in the_warning(report, "growth-gap")


def test_the_error_between_years_is_the_jackknifes():
    shares = {2001: 10, 2002: 50, 2003: 90}
    lines = [
        f"{n}*{year},a,{fate}"
        for year, k in shares.items()
        for n, fate in ((k, "a"), (100 - k, "dead"))
    ]
    text = rows("year,stage,fate", *lines)
    for options in ({}, {"by": "year"}):
        report = eigen(census(text, **options))
        assert report.values["lambda_se_years"] == approx(0.4 / 3**0.5)
        assert "is 0 to 1.49" in the_warning(report, "years-differ")
    assert eigen(census(text, where="year>2001")).values["lambda_se_years"] is None
    assert "for the years observed" in eigen(census(text), draws=50, seed=1).reading


def test_field_dates_of_one_census_are_one_interval():
    dates = [f"{year}-06-{day:02}" for year in (2001, 2002) for day in (1, 3, 9)]
    lines = [f"2*{date},a,{fate}" for date in dates for fate in ("a", "dead")]
    assert eigen(census(rows("date,stage,fate", *lines))).values["lambda_se_years"] is None


def test_a_filter_is_accounted_for_before_all_else():
    text = tagged("site,stage_1,stage_2", "2*A,a,a", "A,a,", "2*B,a,")
    found = accounts(census(text, where="site=A"))
    assert found == {"survived": 2, "died": 1, "last": 2, "absent": 1, "filtered": 4}


@pytest.mark.parametrize(
    "headers",
    [
        "size8 size9 size10 size11",
        "size98 size99 size00 size01",
        "size48 size49 size50 size51",
        "size98 size99 size2000 size2001",
        "Size1 size2 size3 size100",
        "stage_t1 stage_t2 stage_t3 stage_t4",
    ],
)
def test_suffixes_are_put_in_their_order(headers):
    (own,) = column_blocks(headers.split()[::-1]).stems.values()
    assert [own[time] for time in sorted(own)] == headers.split()


def test_headers_with_t_and_rows_without_numbers_are_one_census():
    lines = "40*young,dead,", "5*young,adult,", "3*adult,adult,2", "9*adult,dead,", "2*adult,dead,2"
    model = read(rows("Stage t,Stage t+1,Offspring", *lines, "9*young,young,"), "rows.csv")
    assert accounts(model) == {"survived": 17, "died": 51}


@pytest.mark.parametrize("empty", [(2000,), (2003,), (2003, 2004)])
def test_a_block_with_no_record_is_no_census(empty):
    header = ",".join(f"stage_{year}" for year in (2001, 2002, *empty))
    model = census(tagged(header, "8*a,a", "2*a,"))
    assert model.matrix == matrix([[0.8]])
    assert ("empty-census" in kinds(model.notes)) == (empty != (2000,))


def test_a_mistyped_year_is_named_with_its_row():
    lines = [f"{tag},{year},a" for tag in range(30) for year in (2001, 2002)]
    report = show(census(rows("id,year,stage", *lines, "7,2003,a")))
    assert "2003 has only 1 record (row 62)" in the_warning(report, "thin-census")


def test_a_year_in_which_nobody_was_counted_keeps_its_recruits():
    lines = "4*s,0,s,,s,0", "4*a,5,a,,a,5", "2*,,s,,s,0", "6*,,,,s,0"
    model = census(
        tagged("stage_1,seeds_1,stage_2,seeds_2,stage_3,seeds_3", *lines), by="census", stages="s,a"
    )
    assert model.life_cycle.reproduction == matrix([[0, (2 / 4 + 6 / 4) / 2], [0, 0]])


def test_seeds_that_count_as_recruits_bring_advice_that_works():
    lines = [f"{tag},{year},a,a,9" for tag in range(4) for year in (1, 2)]
    text, seeds = rows("id,year,stage,fate,seeds", *lines, "9,2,a,a,9"), ["offspring=seeds"]
    assert "--column fate=none" in the_warning(
        eigen(census(text, column=seeds)), "crop-as-recruits"
    )
    assert census(text, column=[*seeds, "fate=none"]).matrix == matrix([[1 + 1 / 4]])


def test_a_newcomers_row_may_share_its_time_with_its_next_row():
    text = rows("id,year,size,size_next", "1,1,1,1", "1,2,1,1", "2,2,,1", "2,2,1,", "3,3,,1")
    assert "suspect-cell" not in kinds(census(text, **ALL, id="id").notes)


def test_a_sparse_row_at_either_end_is_a_record():
    late = tagged("plot,stage_1,fruits_1,stage_2,fruits_2", "50*A,a,1,,", "A,,,a,")
    assert accounts(census(late)) == {"died": 50, "last": 1, "absent": 51}
    unknown = rows("stage,fate,offspring", "a,,", "4*a,a,1.0", "4*a,dead,0.0", "a,,")
    assert accounts(read(unknown, "rows.csv")) == {"survived": 4, "died": 4, "lost": 2}


@pytest.mark.parametrize("own_young", [False, True])
def test_the_slopes_of_a_tally_are_its_finite_differences(own_young):
    rng = np.random.default_rng(1)
    tally, slopes = 5 + 9 * rng.random((3 + tallies.EXTRA_ROWS, 3)), rng.random((2, 3, 3))
    steps = 1e-6 * np.eye(tally.size).reshape(-1, *tally.shape)
    up, down = (np.array(tallies.estimates(tally + own, own_young)) for own in (steps, -steps))
    expected = np.einsum("pkij,pij->k", up - down, slopes).reshape(tally.shape) / 2e-6
    assert tallies.gradient(tally, *slopes, own_young) == approx(expected, abs=1e-7)
