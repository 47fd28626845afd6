import io
import zipfile

import pytest

from app import limits

POOL = [["Name", "5Y"], ["A", 60]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_option(read, encoding):
    answer = read("Name,5Y\r\nŁódź トヨタ,60\r\n".encode(encoding))
    assert (answer["names"][0]["id"], answer["warnings"]) == ("Łódź トヨタ", {})


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Газпром Нефть", "cp1251"),
        ("トヨタ自動車", "cp932"),
        ("中国石油", "gb18030"),
        ("삼성전자", "cp949"),
        ("Łódź Energetyka", "cp1250"),
        ("Brücke Énergie", "mac_roman"),
        ("Brücke Énergie", "cp850"),
    ],
)
def test_an_unclear_code_page_is_offered_with_its_reading(read, faults, name, encoding):
    file = f"Name,5Y\n{name},60\n".encode(encoding)
    assert f'"{name}" with encoding={encoding}' in faults(file)["/encoding"]
    assert read(file, encoding=encoding)["names"][0]["id"] == name


def test_a_stray_byte_in_utf8_is_reported_by_line(faults):
    file = "Name,5Y\nBrücke,60\n".encode() + "Énergie,70\n".encode("cp1252")
    assert "line 3" in faults(file)["/encoding"]


def test_what_cannot_be_seen_is_no_part_of_a_name(read):
    assert read("Name,5Y\n\u200bBru\u0308cke\xa0 AG\0,60\n")["names"][0]["id"] == "Brücke AG"


def test_the_sheet_with_a_table_is_read_and_two_need_a_choice(read, faults, workbook):
    answer = read(workbook(Notes=[["Tenor", "5Y"]], Pool=POOL))
    assert '"Notes"' in answer["warnings"]["sheets_ignored"]
    both = workbook(IG=POOL, HY=[["Name", "5Y"], ["B", 600]])
    assert '"IG", "HY"' in faults(both)["/sheet"]
    assert read(both, sheet="hy")["names"][0]["id"] == "B"


def test_a_cell_merged_down_is_in_each_of_its_rows(read, workbook):
    rows = [
        ["Name", "Tenor", "Spread", "Notional ($m)"],
        ["A", 3, 50, (1e7, "0.0,,")],
        [None, 5, 60],
    ]
    merged = b'</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells>'
    [name] = read(
        repacked(workbook(Pool=rows), lambda part: part.replace(b"</sheetData>", merged))
    )["names"]
    assert (len(name["credit"]["quotes"]), name["notional"]) == (2, 1e7)


def repacked(content, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return stream.getvalue()


def test_a_workbook_that_unpacks_too_far_is_refused(faults, workbook):
    file = repacked(workbook(Pool=POOL), lambda part: part + b" " * limits.WORKBOOK_BYTES)
    assert len(file) < 100_000
    assert "64 MB" in faults(file, code="limit_exceeded")[""]


def test_a_workbooks_declared_size_cuts_off_no_row(read, workbook):
    file = repacked(workbook(Pool=POOL), lambda part: part.replace(b"A1:B2", b"A1:A1"))
    assert len(read(file)["names"]) == 1


def test_a_far_off_row_counts_against_the_limit_of_cells(faults, workbook):
    file = repacked(workbook(Pool=POOL), lambda part: part.replace(b'r="2"', b'r="2000000000"'))
    assert "cells" in faults(file, code="limit_exceeded")[""]


def test_xml_entities_are_not_expanded(faults, workbook):
    entity = b'<!DOCTYPE worksheet [<!ENTITY a "A">]><worksheet'
    file = repacked(workbook(Pool=POOL), lambda part: part.replace(b"<worksheet", entity))
    assert "damaged" in faults(file)[""]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "XLS"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b'{"names": []}', "JSON"),
        (b"--b\r\nContent-Disposition: form-data\r\n\r\nName,5Y\nA,60\n", "--data-binary"),
        (b"Name,5YA,60", "--data-binary"),
        (b"Name,5Y\n", "no usable row"),
    ],
)
def test_what_is_no_table_says_what_it_is(faults, content, cause):
    assert cause in "".join(faults(content).values())
