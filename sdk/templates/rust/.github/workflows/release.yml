# Run this by hand, with a version such as v1.0.0. It builds the plugin for each kind of machine, commits the libraries
# under prebuilt/ and tags that commit. From then on `tenon --pack add` needs no compiler.
name: release
on:
  workflow_dispatch:
    inputs:
      version:
        description: The tag to make
        required: true
jobs:
  build:
    strategy:
      matrix:
        # A library runs on the system that built it and on later ones, so these are old.
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-14, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    env:
      FOLDER: packaged/${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - run: |
          mkdir -p "$FOLDER"
          cargo build --release --lib
          cp "$(find target/release -maxdepth 1 -name 'lib__ID__.so' -o -name 'lib__ID__.dylib')" "$FOLDER/__NAME__.so"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: packaged
  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      VERSION: ${{ inputs.version }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: prebuilt
          merge-multiple: true
      - run: |
          git add prebuilt
          git -c user.name=release -c user.email=release@localhost commit --allow-empty -m "Release $VERSION"
          git tag "$VERSION"
          git push --atomic origin HEAD "refs/tags/$VERSION"
