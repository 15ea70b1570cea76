# Copy to .github/workflows/grade.yml.
# The repository holds class/, and a package.json and package-lock.json that name minix-sched.
on: workflow_dispatch
permissions:
  contents: read
jobs:
  shards:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm install
      - run: npx minix-sched grade class --out results --shard ${{ matrix.shard }}/3
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: { name: "shard-${{ matrix.shard }}", path: results/runs }
  merge:
    needs: shards
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm install
      - uses: actions/download-artifact@v4
        with: { pattern: "shard-*", merge-multiple: true, path: results/runs }
      - run: npx minix-sched grade class --out results
      - uses: actions/upload-artifact@v4
        with: { name: results, path: results }
