"""Reading the files that investors have, in four general steps.

    decode      bytes to a grid of text             decode.py, workbook.py
    find        the table within the grid           table.py
    type        its dates and its numbers           dates.py, numbers.py
    recognise   its layout, and what it holds       layout.py, kinds.py, attributes.py

`sources/read.py` runs them. What a file does not settle is raised as a `Doubt`, and never guessed.
"""
