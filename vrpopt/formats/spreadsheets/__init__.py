"""Instances from the tables that people keep: CSV files, workbooks and pandas frames.

`delimited`, `workbook` and `frames` each make a `Grid` of cells. `table` finds a grid's header.
`places`, `fleet`, `items` and `matrix` read one kind of table each, and `assembly` joins them.
"""
