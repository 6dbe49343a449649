"""Fill in what a user's plan leaves unsaid. Every guess about a file is made in this package.

`header` finds the table, `labels` the columns that describe its rows, `quantities` the catch and
the indices of one stock, and `rows` those to leave out. Only here is a heading given a meaning.
"""
