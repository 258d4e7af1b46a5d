import io

import pytest
from django.utils import translation
from django.utils.safestring import mark_safe
from python_calamine import CalamineWorkbook

from bridgeapp.errors import CellError
from bridgeapp.ui import formats
from bridgeapp.ui.charts import plain
from bridgeapp.ui.documents import as_text, sentence
from bridgeapp.ui.markup import list_item_markup
from bridgeapp.ui.numbers import decimal_marks, parse_number
from bridgeapp.ui.spreadsheets import csv_bytes, xlsx_bytes


def test_formulas_stay_text_in_exports():
    rows = [["name", "value"], ["=1+1", -2.5], ["{=A1}", 3]]
    assert csv_bytes(rows).decode("utf-8-sig").splitlines()[1] == "'=1+1,-2.5"
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(xlsx_bytes({"a": rows})))
    assert workbook.get_sheet_by_index(0).to_python() == rows


def test_numbers_follow_the_language():
    assert formats.money(1234567.6, "USD") == "$1,234,568"
    with translation.override("fr"):
        assert formats.money(1234567.6, "EUR").split() == ["1", "234", "568", "€"]
        assert csv_bytes([["a", 1.5]]).decode("utf-8-sig") == "a;1,5\r\n"


def test_a_range_near_certainty_keeps_its_figures():
    assert formats.percent_ends(0.996, 1) == ("99.6\xa0%", "100.0\xa0%")
    assert formats.percent_ends(0.88, 0.92) == ("88\xa0%", "92\xa0%")


def test_tags_and_placeholders_stay_text_in_charts():
    assert plain("<b>%{x}</b>") == "&lt;b&gt;%&#123;x}&lt;/b&gt;"


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("12,5", ".", 12.5),
        ("0,125", ".", 0.125),
        ("1.234.567,5", ".", 1234567.5),
        ("150 000\xa0000", ".", 150e6),
        ("1.5e8", ",", 150e6),
    ],
)
def test_written_numbers(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize("text", ["", ".", "nan", "inf", "1e999", "1,2,3", "12 5", "1_000", "²"])
def test_what_is_not_a_number(text):
    with pytest.raises(CellError):
        parse_number(text, ".")


def test_only_some_cells_prove_a_decimal_mark():
    assert decimal_marks(["1,234", "12", "", "x"]) == set()
    assert decimal_marks(["1,234", "2,5"]) == {","}


@pytest.mark.parametrize(
    ("markup", "with_links", "without_links"),
    [
        ("1\xa0234 &amp;\n   more ", "1\xa0234 & more", "1\xa0234 & more"),
        ("&lt;b&gt;<b>&amp;lt;</b>", "<b>&lt;", "<b>&lt;"),
        ('Cost <span class="tag tag-alert">urgent</span>', "Cost [urgent]", "Cost [urgent]"),
        ('<span class="tag">a\n<span>b</span> c</span>', "[a b c]", "[a b c]"),
        ('Fitted. <a title="a > b" href="/">See <b>it</b></a>', "Fitted. See it", "Fitted."),
    ],
)
def test_page_content_is_read_as_its_reader_sees_it(markup, with_links, without_links):
    assert as_text(mark_safe(markup)) == with_links
    assert as_text(mark_safe(markup), keeps_links=False) == without_links
    assert as_text(markup) == markup


def test_list_items_keep_their_markup_and_their_own_lists():
    first, second = "é &amp; <b>a</b>\r\n", "b<ul><li>c</li></ul>"
    markup = f'<ul>\n<li>{first}</li><!-- <li>no</li> -->\n  <li class="x">{second}</li></ul>'
    assert list_item_markup(markup) == [first, second]


def test_a_sentence_stresses_its_own_stars_only():
    assert sentence("a < *%(b)s* * c", b="*<i>*") == "a &lt; <strong>*&lt;i&gt;*</strong> * c"
