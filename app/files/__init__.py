"""Reading the files that people bring: bytes to sheets, a sheet to a table, a table to a block."""
