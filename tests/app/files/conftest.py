import io

import openpyxl
import pytest


@pytest.fixture(scope="session")
def send(client):
    def send(content, kind="portfolios", **options):
        content = content.encode() if isinstance(content, str) else content
        return client.post(f"/v1/{kind}/parse", content=content, params=options)

    return send


@pytest.fixture(scope="session")
def read(send):
    """Send a file that must be read, and return the answer with its warnings as text by code."""

    def read(*file, **options):
        response = send(*file, **options)
        assert response.status_code == 200, response.text
        answer, warnings = response.json(), {}
        for warning in answer["warnings"]:
            warnings[warning["code"]] = warnings.get(warning["code"], "") + warning["detail"]
        return answer | answer.get("portfolio", {}) | {"warnings": warnings}

    return read


@pytest.fixture(scope="session")
def faults(send):
    """Send a file that must be refused, and return each fault's detail by its pointer."""

    def faults(*file, code="invalid_input", **options):
        response = send(*file, **options)
        assert (response.status_code, response.json().get("code")) == (422, code), response.text
        return {fault["pointer"]: fault["detail"] for fault in response.json()["errors"]}

    return faults


@pytest.fixture(scope="session")
def workbook():
    """Save sheets of rows. A cell may be a pair: its value and its number format."""

    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for i, row in enumerate(rows, 1):
                for j, cell in enumerate(row, 1):
                    value, layout = cell if isinstance(cell, tuple) else (cell, None)
                    written = sheet.cell(i, j, value)
                    written.number_format = layout or written.number_format
        book.save(stream := io.BytesIO())
        return stream.getvalue()

    return workbook
