"""The report on a user's own stock. `document` puts it together; `text` is its terminal form."""
