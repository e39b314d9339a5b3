import io

import openpyxl

from fuzzyport_core.sources.read import File, read_file
from fuzzyport_core.sources.reading.options import ReadOptions


def read(content, name="data.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(File(name, content), ReadOptions.from_dict(options))


def as_dict(frame):
    """Asset to ISO date (or label) to value."""
    return {
        name: {str(label)[:10]: v for label, v in column.dropna().items()}
        for name, column in frame.items()
    }


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()
