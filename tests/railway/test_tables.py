import pytest

from rescheduling.railway.errors import BadInput
from rescheduling.railway.tables import Table, number


def read(text, encoding="utf-8", **options):
    return list(Table("stops.txt", text.encode(encoding)).rows(["stop_id"], ["name"], **options))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("御茶ノ水", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("御茶ノ水", "cp932"),
        ("JR難波", "cp932"),
        ("Pantitlán", "cp1252"),
        ("Zürich Höngg", "cp1252"),
        ("Évry", "cp1252"),
    ],
)
def test_the_encoding_is_recognised(name, encoding):
    assert read(f"stop_id,name\n0712,{name}\n", encoding) == [["0712", name]]


@pytest.mark.parametrize(
    "text",
    [
        'stop_id,name\r\n1,"Aoba, East"\r\n',
        'stop_id,name\r1,"Aoba, East"\r',
        "stop_id;name\n1;Aoba, East",
        "stop_id\tname\n1\tAoba, East\n",
        "sep=;\nstop_id;name\n1;Aoba, East",
        'Stations, June\n\n Stop ID , "NAME" \n\n,\n 1 , "Aoba, East",,\n',
        'extra,Name,StopId\nx,"Aoba, East",1\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    assert read(text) == [["1", "Aoba, East"]]


def test_absent_columns_and_cells_are_blank():
    assert read("stop_id\n1,stray\n") == read("stop_id,name\n1\n") == [["1", ""]]


def test_an_empty_file_has_no_rows():
    assert read("") == read("\ufeff\n\n") == []


def test_a_header_may_have_another_name():
    assert read("駅,名称\n1,青葉", aliases={"駅": "stop_id", "名称": "name"}) == [["1", "青葉"]]


def test_rows_can_be_picked_by_their_first_column():
    assert read("name,stop_id\na,1\n\nb,2", only={"2"}) == [["2", "b"]]


def test_a_missing_column_is_named():
    with pytest.raises(BadInput, match=r"stops\.txt, line 1: the header has no stop_id; add"):
        read("id,name\n1,Aoba")


def test_a_fault_names_the_line_in_the_file():
    table = Table("stops.txt", b"Title\nstop_id\n1\n\n2\n3")
    faults = {stop: str(table.fault("bad", "mend it")) for (stop,) in table.rows(["stop_id"])}
    assert faults["2"] == "stops.txt, line 5: bad; mend it"


def test_a_quotation_that_never_ends_is_refused():
    with pytest.raises(BadInput, match="quotation mark"):
        read('stop_id,name\n1,"Aoba\n' + "2,Bandai\n" * 20_000)


def test_numbers_may_have_decimal_commas_and_wide_digits():
    cells = ["12.5", "12,5", "１２．５", "", "north", "nan"]
    assert [number(cell) for cell in cells] == [12.5, 12.5, 12.5, None, None, None]
