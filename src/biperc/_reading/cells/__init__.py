"""Text, workbooks, Parquet, JSON and data frames, each as one kind of `CellTable`."""
