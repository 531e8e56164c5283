name: Publish to GitHub Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency:
  group: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/cache@v6
        with:
          path: ~/.cache/meterscope
          key: meterscope-${{ hashFiles('Cargo.lock', 'package-lock.json', 'scripts/install.sh') }}
          restore-keys: meterscope-
      - name: Build the release archive, and unpack it
        run: |
          rustup update stable
          scripts/release "$RUNNER_TEMP"
          mkdir site
          tar -xzf "$RUNNER_TEMP"/meterscope-*.tar.gz -C site --strip-components=1
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v5
