"""Read a stock's catches and indices from the files that people have.

`stock_file` takes a file through these steps, as the user's `choices` direct:

1. bytes to rows of cells: `opening` tries each separator or sheet, by `decode` and `workbook`;
2. rows to a `table`: `head` finds the header, `body` the data, and `reshape` undoes stacking. The
   data are held as `texts`, column by column, and `bulk` parses long files;
3. a table to the rows of one stock: `select`, by its `labels`; and to its columns: `layouts`,
   `tall` and `spict`, with those of any `companions`. `left_out` accounts for the other rows;
4. columns to their meanings: `roles`, by the vocabulary in `headers` and `units`;
5. cells to checked numbers: `column`, by `cells`, `flags` and `timing`;
6. numbers to a series: `catches` with `summing`, and `indices` with their errors.

A choice that could be wrong leaves a note, and a doubt is refused. No recorded catch is dropped or
moved without a note that gives the amount.
"""
