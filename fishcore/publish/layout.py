"""Where a build keeps things."""

THEME = "site"
"""The project's templates, filters, references and assets."""

ASSETS = "site/assets"
"""Published as it stands, at the same address."""

WORK = ".fishcore"
"""The cache and the lock."""

FILES = ".fishcore/files"
"""What running pages write for the site. `Page.write` and site/filters/page.lua name it too."""

MARKDOWN = "page.md"
"""A page after it has run."""

REPORT = "report.pdf"
"""The whole report."""
