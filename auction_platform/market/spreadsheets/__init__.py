"""CSV and XLSX files as grids of cells, whatever the cells mean."""
