# Quarto and the built-in renderer both read this file. See docs/building.md.
project:
  type: website
  output-dir: _site
  execute-dir: project
  render:   # Without its first slash, a glob would have Quarto look in every folder.
    - index.qmd
    - /analyses/*.qmd
    - /analyses/*.ipynb
    - /stocks/*.qmd
    - /fisheries/*.qmd
  pre-render: site/hooks/before.py
  post-render: site/hooks/after.py

website:
  title: Five models of fishing
  description: Five papers on fish harvesting, rebuilt, audited and stress-tested
  # site-url: https://example.org/fish/   # Makes the links in a downloaded PDF lead to the site.
  search: false   # The page shell has its own, which also works offline.
  sidebar:
    contents:
      - text: Overview
        href: index.qmd
      - section: Studies
        contents:
          - text: Chinook salmon
            href: analyses/chinook.qmd
          - text: Effort against quota
            href: analyses/harvest.qmd
          - text: The world ocean
            href: analyses/ocean.qmd
          - text: A fishery with prices
            href: analyses/bioeconomic.qmd
          - text: A trout pond
            href: analyses/trout.qmd
      - section: Evidence
        contents:
          - text: Which rule?
            href: analyses/rules.qmd
          - text: The audit
            href: analyses/audit.qmd
      - section: Your stocks
        contents: stocks/*.qmd
      - section: Your fisheries
        contents: fisheries/*.qmd

lang: en-GB
bibliography: site/references.bib
link-citations: true
number-sections: true
filters:
  - at: pre-ast
    path: .fishcore/filters/source.lua   # fishcore puts it there.
  - at: pre-ast
    path: site/filters/tables.lua
  - at: pre-ast
    path: site/filters/page.lua

execute:
  daemon: false
  warning: false

format:
  html:
    template: site/templates/article.html
    theme: none
    minimal: true
    html-math-method: mathml
    section-divs: false
  typst:
    template: site/templates/article.typ
    citeproc: true
    keep-typ: true
    syntax-highlighting: idiomatic
    shift-heading-level-by: 0
