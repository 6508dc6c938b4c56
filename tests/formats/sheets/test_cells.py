"""How the cells of a column get their type, their sizes and their names."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spreadsheets import best, column, load, texts, values, with_warnings

import qpref_asp as q
from qpref_asp.model.columns import naming

pytestmark = pytest.mark.filterwarnings("error::qpref_asp.InputWarning")


def ranking(cells, lines=""):
    """The cells from the lowest to the highest, with tied ones joined by " = "."""
    instance = column(cells, f"cpr-net\n{lines}\nx: lowest")
    reasoner = q.Reasoner(instance)
    tiers = []
    previous = None
    for outcome in reasoner.solve():
        own = [row["x"] for row in reasoner.rows(outcome)]
        if previous and reasoner.compare(previous, outcome).relation == "equivalent":
            tiers[-1] += own
        else:
            tiers.append(own)
        previous = outcome
    return [" = ".join(sorted(tier)) for tier in tiers]


@pytest.mark.parametrize(
    "ascending",
    [
        ["-inf", "-1e3", "2e-3", "5", "1e3 = 1000", "1.5E+03", "inf", "nan"],
        ["($5.00)", "$ -", "$ 3.00", "$12.50", "$1,100", "$450k", "$1.2M", "$2bn"],
        ["950,- €", "1.200,50 €", "45 Tsd. €", "450 k€", "1,2 Mio. €"],
        ["£900", "GBP 950", "£1.2m"],
        ["₹90,000", "₹1,00,000 = ₹1 lakh", "₹1.2 crore"],
        ["KSh 8,450", "KSh 11,999", "KSh 1.2M"],
        ["€950/month", "€1,050 per month", "€1,200 pcm"],
        ["9% off", "12% off", "40% off"],
        ["0", "1.5%", "12 %"],
        ["950", "1.2k", "3M"],
        ["256GB", "512 gb", "1 TB = 1000 GB", "1 TiB", "2TB"],
        ["12 mm", "1 in", "3 ft", "850 m", "1.2 km", "1 mile"],
        ["5 ft 9 in", "5'11\"", "6 ft", "1.9 m"],
        ["850 m away", "1.2 km away"],
        ["400 g", "1 lb", "1 lb 4 oz", "1.5 KG"],
        ["500 sq ft", "54 m²", "60 sqm", "1 ha"],
        ["90 km/h", "60 mph", "30 m/s"],
        ["900 MB/s", "3.5 GB/s"],
        ["800 MHz", "3.2 GHz"],
        ["6 months", "1 year", "18 months", "2 years"],
        ["1 room", "2 rooms", "10 rooms"],
        ["1st", "2nd", "3rd", "10th"],
        ["3.9 out of 5 stars", "4.5 out of 5 stars"],
        ["Room 9", "Room 12"],
        ["９００円", "１２００円"],
        ["٩", "١٢"],
        ["12 AM", "9:05", "11 a.m.", "12 PM = noon", "1 PM", "15:30", "6:30 pm", "23:59:59"],
        ["8h30", "18h00"],
        ["900 kB/s", "500 Mb/s", "200 MB/s", "2 Gbps"],
        ["500 mWh", "2 Wh", "1 MWh"],
        ["500-", "200-", "\u20115", "3"],
        ["Level -2", "Level -1", "Level 3"],
        ["$20 B&B", "$30 B&B"],
        ["450 T€", "€1,2 mio", "€2 trillion"],
        ["9000円", "1200万円", "1億円"],
        ["900k", "500m", "1.2bn"],
        ["900M", "512G", "1T"],
        ["1 box", "2 boxes"],
        ["1/2 in", "3/4 in", "1 1/4 in", "5'11"],
        ["2027-01-02 09:00 CET", "2027-01-02 08:30 UTC", "2027-01-02 04:00 EST"],
        ["1.2.24", "1.3.0", "1.3.10", "1.3.12", "1.3.13"],
        ["1.125", "2.375"],
        ["4.50", "4.9", "12.99"],
        ["1h 30m", "2h 30m"],
        ["45s", "55m", "2h", "2 h 5 min", "2h 35m", "PT3H", "3h30", "10h 5m", "1 day, 6:00:00", "2 days", "1 week"],
        ["-1 days +23:00:00", "0:00:59", "1:02:10", "30:00:00"],
        ["28/01/2027", "14/02/2027", "03/03/2027"],
        ["01/28/2027", "2/14/27", "03/03/2027"],
        ["28.01.27", "14.02.2027", "3.3.2027"],
        ["1999/12/31", "Jan 5, 2027", "2027-01-06", "7 January 2027", "08-Jan-27", "Mon, 11th Jan 2027", "Feb 2027"],
        ["3. März 2027", "1 de abril de 2027", "2 août 2027", "2027年9月1日", "2027. 10. 1."],
        [
            "2027-01-02",
            "2027-01-02T09:00:00+02:00",
            "2027-01-02 08:00",
            "2027-01-02T04:00:00-05:00",
            "Jan 2, 2027 6 PM",
        ],
        ["2026-12", "Q1 2027", "02/2027", "2027-Q2"],
        ["1.2.9", "1.2.10", "1.9", "v1.10.0", "2.0.0-rc1", "2.0.0"],
    ],
    ids=lambda ascending: ascending[-1],
)
def test_sizes_in_ascending_order(ascending):
    cells = [cell for tier in ascending for cell in tier.split(" = ")]
    random.Random(0).shuffle(cells)
    assert ranking(cells) == [" = ".join(sorted(tier.split(" = "))) for tier in ascending]


@pytest.mark.parametrize(
    ("notation", "ascending"),
    [
        ("version", ["3.9", "3.10", "3.12"]),
        ("number", ["3.10", "3.12", "3.9"]),
        ("date dmy", ["02/01/2027", "01/02/2027"]),
        ("date dmy", ["15.12.23", "1.2.24"]),
        ("mdy", ["01/02/2027", "02/01/2027"]),
        ("date ymd", ["26-12-28", "27-01-15"]),
        ("date", ["2026", "46401.5", "20270115", "46419"]),
        ("decimal comma", ["950 TL", "1.200 TL"]),
        ("Number, decimal point", ["1.200 TL", "950 TL"]),
        ("duration m:ss", ["59:30", "1:02:10"]),
        ("duration h:mm", ["1:02:10", "59:30"]),
    ],
)
def test_a_column_line_states_the_type(notation, ascending):
    assert ranking(ascending[::-1], f"column x: {notation}") == ascending


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["-$5", "$-6", "($7.50)", "$0.00"], ["-5", "-6", "-7.5", "0"]),
        (["NA", "N/A", "#N/A", "-", "", "−3"], [*["(empty)"] * 5, "-3"]),
        (["1,00,000", "1,234,567.5", "1,100"], ["100000", "1234567.5", "1100"]),
        (["1.100,- €", "950,- €"], ["1100", "950"]),
        (["1,100", "2,5"], ["1.1", "2.5"]),
        (["1.5", "2,5"], ["1.5", "2.5"]),
        (["1.100", "0.125"], ["1.1", "0.125"]),
        (["54 m²", "60m²"], ["54", "60"]),
        (["4G", "5G"], ["4", "5"]),
        (["$450k", "$520k"], ["450000", "520000"]),
        (["1e3", "inf", "-0.0"], ["1000", "inf", "0"]),
        (["3 km", "800 m", "NA"], ["3 km", "800 m", "NA"]),
        (["1.2.2024", "12"], ["1.2.2024", "12"]),
        (["Room 12", "Room 14"], ["Room 12", "Room 14"]),
        (["A01", "A1"], ["A01", "A1"]),
        (["12 PM", "3 PM"], ["12 PM", "3 PM"]),
        (["1", "2", "3", "4", "ground"], ["1", "2", "3", "4", "ground"]),
        (["N/A", "N/A"], ["N/A", "N/A"]),
        (["two\nlines", "bell\a"], ["two lines", "bell\\u0007"]),
    ],
)
def test_names_in_a_column_that_is_not_ordered(cells, names):
    instance = column(cells, "name: r0 > others")
    assert [row["x"] for row in values(instance)] == names
    assert [row["x"] for row in texts(instance)] == cells


NUMERALS = st.from_regex(r"-?[0-9]{1,4}(\.[0-9]{1,4})?(e-?[0-9])?|inf|-inf|nan|", fullmatch=True)


@given(st.lists(NUMERALS, min_size=1, max_size=6))
def test_the_quick_way_for_plain_numerals_agrees_with_the_interpretation(cells):
    def read():
        instance, doubts = with_warnings(lambda: column(cells, "column x: number\nx: lowest"))
        return values(instance), instance.variables, doubts

    quickly = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(naming, "machine_numerals", lambda _: None)
        assert read() == quickly


def test_numerals_that_floats_cannot_tell_apart():
    ascending = ["0.1", "0.10000000000000000001", "9007199254740992", "9007199254740993"]
    assert ranking([ascending[1], *ascending[::-1]]) == [
        ascending[0],
        f"{ascending[1]} = {ascending[1]}",
        *ascending[2:],
    ]


@pytest.mark.parametrize(
    ("cells", "names", "warning"),
    [
        (
            ["€900", "on request", "€820", "€990"],
            ["900", "(empty)", "820", "990"],
            'row 2: x has 1 cell without a size.*"on',
        ),
        (["1 kg", "2 kg", "3 kg", "4 m"], ["1", "2", "3", "(empty)"], '"4 m"'),
        (["12.5", "13.5", "14.5", "1.2.3"], ["12.5", "13.5", "14.5", "(empty)"], '"1.2.3"'),
        (["5%", "6%", "7%", "0.5"], ["5", "6", "7", "(empty)"], '"0.5"'),
        (["€900", "950", "820"], ["900", "950", "820"], 'without a unit, such as "950"; they count as €'),
        (["(1480)", "(35)"], ["1480", "35"], "not taken as negative"),
        (["1.250", "2"], ["1.25", "2"], "may mean 1.25 or 1250; it is taken as 1.25.*`column x: number decimal comma`"),
        (["85.000 km", "120.000 km"], ["85", "120"], "may mean 85 or 85000"),
        (["1,799 €", "2 €"], ["1799", "2"], "may mean 1799 or 1.799"),
        (["550.000 TL", "475.000 TL"], ["550.000 TL", "475.000 TL"], "its order is the same either way"),
        (["3.9", "3.10", "3.12"], ["3.9", "3.1", "3.12"], "may be a version.*`column x: version`"),
        (["1234", "01234"], ["1234", "1234"], '"01234" and "1234" are one value'),
        (["01.02.2027", "02.01.2027"], ["01.02.2027", "02.01.2027"], "taken as 1 February 2027"),
        (["27-01-15", "26-12-28"], ["27-01-15", "26-12-28"], "may begin with the year"),
        (["59:30", "1:02:10"], ["59:30", "1:02:10"], "taken as minutes and seconds.*`column x: duration h:mm`"),
        (["22:15", "1:02:10"], ["22:15", "1:02:10"], "taken as minutes and seconds"),
        (["1.2.24", "13.11.23"], ["1.2.24", "13.11.23"], "taken as a date, but may be a version"),
        (["25/01/15", "24/12/20"], ["25/01/15", "24/12/20"], "may begin with the year"),
        (["900M", "1.2B"], ["900000000", "1200000000"], "taken as billions"),
    ],
)
def test_what_is_presumed_gets_one_warning(cells, names, warning):
    with pytest.warns(q.InputWarning, match=warning) as caught:
        assert [row["x"] for row in values(column(cells))] == names
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("cells", "lines", "message"),
    [
        (
            ["01/02/2027", "02/01/2027"],
            "x: lowest",
            'row 1: x has "01/02/2027".*`column x: date dmy` or `column x: date mdy`',
        ),
        (["14/02/2027", "02/14/2027", "01/02/2027", "02/01/2027"], "x: lowest", "row 3: x has"),
        (["01/02/2027", "01/03/2027"], "x: lowest\nconstraint x >= 2027-02-01", "column x: date dmy"),
        (["1.200 €/month", "950 €/month"], "x: lowest", "may mean 1.2 or 1200"),
        (["550.000 TL", "475.000 TL"], "x: lowest\nconstraint x <= 600000", "column x: number decimal comma"),
        (["950 €", "1.100 €"], "others: lowest", "may mean 1.1 or 1100"),
        (["¥9000", "120 €"], "x: lowest", "row 2: x has .* currencies are never converted"),
        (["€950", "ask"], "x: lowest", 'row 2: x is used by size, but "ask" is no number like "€950"'),
        (["red", "blue"], "x: lowest", '"red" is no number, date, time, duration or version'),
        (["1", "2"], "column x: text\nx: lowest", "its `column` line says that it is text"),
        (["1,5", "2,5"], "column x: decimal point\nx: lowest", '"1,5" is no number decimal point'),
        (["1", "2"], "column y: number\nx: lowest", '1:8: there is no column "y"'),
        (["1", "2"], "column x: nubmer\nx: lowest", '1:11: "nubmer" is no type of column; did you mean "number"'),
        (["1", "2"], "column x: number\ncolumn X: text\nx: lowest", "2:8: the type of .* is already given"),
    ],
)
def test_what_cannot_be_told_is_refused(cells, lines, message):
    with pytest.raises(q.InputError, match=message):
        column(cells, lines)


@pytest.mark.parametrize("cells", [["01/02/2027", "02/01/2027"], ["1.100 €", "950 €"], ["$1", "€2"], ["1", "x\x1b"]])
def test_a_column_that_nothing_uses_is_never_an_error(cells):
    instance = column(cells, "name: r0 > r1")
    assert best(instance) == best(instance, shortcuts=False) == ["r0"]
    assert len(instance.auxiliary["x"]) == 2


def test_dates_in_doubt_may_be_ordered_if_both_readings_agree():
    instance = column(["01/03/2027", "01/02/2027"])
    assert best(instance) == ["r1"]
    with pytest.raises(q.InputError, match="column x: date dmy"):
        q.solve(instance, assume={"x": "2027-02-01"})


@pytest.mark.parametrize(
    ("table", "rents", "warning"),
    [
        ("rent;km\n1.100;0,5\n950;2", ["1100", "950"], None),
        ("rent\tkm\n1.100\t0,5\n950\t2", ["1100", "950"], "it is taken as 1100"),
        ('rent,km\n"€1,100",0.5\n€950,2', ["1100", "950"], None),
        ('rent,km\n"2,8",0.5\n"2,16",2', ["2.8", "2.16"], "may be a list of numbers"),
        ('rent,km\n"2,8","0,5"\n"2,16",2', ["2.8", "2.16"], None),
        ("rent\n10,5\n5,25\n", ["10.5", "5.25"], None),
    ],
)
def test_other_columns_settle_a_mark_only_between_semicolons_or_with_a_warning(folder, table, rents, warning):
    instance, doubts = with_warnings(lambda: load(table))
    assert [row["rent"] for row in values(instance)] == rents
    assert [warning in doubt for doubt in doubts] == [True] * bool(warning)


def test_spellings_are_one_value_unless_the_instance_tells_them_apart():
    cells = ["Yes", "yes", "ＹＥＳ", "no", "N o"]
    with pytest.warns(q.InputWarning, match='one value: "yes" = "Yes" = "ＹＥＳ", "no" = "N o"'):
        assert column(cells, "x: yes > NO").variables == {"x": ("yes", "no")}
    with pytest.warns(q.InputWarning, match='one value: "no" = "N o"'):
        assert column(cells, "x: Yes > yes > others").variables == {"x": ("Yes", "yes", "ＹＥＳ", "no")}
    assert ranking(["5 MW", "5 mW"]) == ["5 mW", "5 MW"]


def test_a_choice_on_an_unused_column_warns_of_its_spellings():
    instance = column(["Yes", "no", "YES"], "name: r1 > r2 > r0")
    with pytest.warns(q.InputWarning, match="one value"):
        assert list(q.solve(instance, assume={"X": "yes"})) == [{"name": "r2"}]


def test_a_value_is_named_by_its_cell_or_by_its_size():
    assert best(column(["4G", "5G"], "X: 5G > 4G")) == ["r1"]
    drives = column(["512 GB", "1 TB", "1000 GB"], "name: others")
    for word in ["1 TB", "1tb", "1000000 MB"]:
        assert q.options(drives, {"x": word})["name"] == ["r1", "r2"]
    with pytest.raises(q.InputError, match='x has no value "512"'):
        q.options(drives, {"x": "512"})


def test_an_outcome_is_only_itself_though_another_has_its_size():
    drives = q.Reasoner(column(["512 GB", "1 TB", "1000 GB"]))
    assert [row["name"] for row in drives.rows({"x": "1 TB"})] == ["r1"]
    assert drives.explain({"x": "1000 GB"}).verdict == "dominated"


def test_an_order_that_leaves_the_gaps_unordered_gets_a_warning():
    with pytest.warns(q.InputWarning, match=r"row 2: no order on x names \(empty\)"):
        assert best(column(["gold", "", "bronze"], "x: gold > bronze")) == ["r0", "r1"]
    assert best(column(["gold", "", "bronze"], "x: gold > others")) == ["r0"]


def test_a_column_may_have_any_number_of_values():
    instance = column([(7919 * n) % 12_007 + 0.5 for n in range(12_000)], "x: lowest\nconstraint x >= 7919")
    assert best(instance) == ["r1"]
    with pytest.raises(q.InputError, match="ranked values in an order that is partial or contradictory"):
        column(range(12_000), "x: lowest\nx: 11 > 10")


def test_declared_values_have_sizes_by_the_same_rules():
    text = "variable disk: 2 TB, 512 GB, 1TB\nvariable py: 3.9, 3.12\ncolumn py: version\n"
    instance = q.loads(text + "disk: lowest\npy: highest\nconstraint disk >= 1000 GB and py < 3.13")
    assert list(q.solve(instance)) == [{"disk": "1TB", "py": "3.12"}]
    assert list(q.solve(instance, assume={"disk": "2000 GB"})) == [{"disk": "2 TB", "py": "3.12"}]
    for format in ["qpref", "json"]:
        assert list(q.solve(q.loads(q.dumps(instance, format), format))) == list(q.solve(instance))
    with pytest.raises(q.InputError, match=r"units in .* would be lost"):
        q.dumps(instance, "lp")
    with pytest.raises(q.InputError, match='"many" is no number'):
        q.loads("variable n: 1, 2, 3, 4, many\nn: lowest")
    with pytest.raises(q.InputError, match='x has no value "a01"'):
        q.loads("variable x: a1, a2\nx: a01 > a2")
