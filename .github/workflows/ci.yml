name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      # Each kernel is filed under a digest of its code, so an older cache is safe to start from.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/optbench/kernels
          key: kernels-${{ hashFiles('requirements.lock') }}-${{ hashFiles('solvers/**/*.py', 'optbench/problems/**/*.py') }}
          restore-keys: kernels-${{ hashFiles('requirements.lock') }}-
      - run: .ci/run
