"""Reading a supply curve from a spreadsheet, as people really save one."""
