# Builds the site on each push to main, and deploys it to GitHub Pages.
# In the repository's Settings > Pages, set the source to "GitHub Actions".
name: Build and deploy

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: quarto-dev/quarto-actions/setup@v2
        with:
          version: 1.10.18
      # fishcore is on no package index, so the project has to say where it comes from.
      - name: Install fishcore, and whatever else the pages import
        run: |
          if [ ! -f requirements.txt ]; then
            echo "::error::Add a requirements.txt with fishcore's git URL, or the path of its wheel."
            exit 1
          fi
          python -m pip install --requirement requirements.txt
      - name: Audit and build
        run: fishcore publish --out "$RUNNER_TEMP/site"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: ${{ runner.temp }}/site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
