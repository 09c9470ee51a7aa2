name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # The tests install Debian's browsers and GNUstep. On Ubuntu the browsers are snaps, which they cannot drive.
    container:
      image: rust:1-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Set up Rust and Git
        run: |
          rustup component add rustfmt clippy rust-src
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/rill-fetch
            ~/.npm
            target
          key: test-${{ hashFiles('Cargo.lock', '**/package-lock.json') }}
          restore-keys: test-
      - run: .ci/run
