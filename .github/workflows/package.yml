name: Package

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, so that the binaries run on older systems too.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust
        run: rustup default 1.95
      - name: Test
        run: cargo test --locked --features editor-tests
      - name: Package
        run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: fold775-${{ runner.os }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error
