name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: actions/cache/restore@v4
        with:
          path: reports/history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: history-
      - run: cargo xtask nightly
      # A night that fails belongs in the history and needs its report most of all.
      - if: always() && hashFiles('reports/history/history.parquet') != ''
        uses: actions/cache/save@v4
        with:
          path: reports/history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always() && hashFiles('reports/nightly/verdict/verdict.md') != ''
        run: cat reports/nightly/verdict/verdict.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nightly-report
          path: |
            reports/nightly
            reports/history
