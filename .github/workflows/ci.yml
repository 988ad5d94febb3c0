name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: .ci/toolchain
      - run: bash .ci/run

  # The tests in a pseudo-terminal need Linux.
  macos:
    runs-on: macos-14
    steps:
      - uses: actions/checkout@v4
      - run: .ci/toolchain
      - run: cargo test --locked --workspace --lib --bins
      - run: cargo run --locked -- --headless --clean -c 'lua print(vim.fn.cindent(1))' -c 'quit'

  dependencies:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: EmbarkStudios/cargo-deny-action@v2
