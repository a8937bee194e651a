name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read
  actions: read

concurrency: nightly

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable
      - uses: actions/cache/restore@v5
        with:
          path: reports/history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: history-
      # GitHub evicts caches after a week unused, or when space runs out. Reports are kept longer.
      - name: Recover the history from an earlier report
        if: hashFiles('reports/history/history.parquet') == ''
        env:
          GH_TOKEN: ${{ github.token }}
        run: .ci/recover-history
      - run: cargo xtask nightly
      # A night that fails belongs in the history and needs its report most of all.
      - if: always() && hashFiles('reports/history/history.parquet') != ''
        uses: actions/cache/save@v5
        with:
          path: reports/history
          key: history-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always() && hashFiles('reports/nightly/verdict/verdict.md') != ''
        run: cat reports/nightly/verdict/verdict.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: nightly-report
          retention-days: 90
          path: |
            reports/nightly
            reports/history
