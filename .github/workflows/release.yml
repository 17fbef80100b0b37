# Builds the program and its wheel for each platform, and the R package. A version's tag gathers them in a draft
# release, which a maintainer then publishes.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  program:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          args: --release --out dist
      - name: Test the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          python -m unittest discover python/tests
          otolith init demo
          otolith run demo/pipeline.toml --strict
      - name: Pack the program that the wheel carries
        env:
          NAME: otolith-${{ matrix.target }}
        run: |
          mkdir "$NAME" archive
          python -c 'import otolith, shutil, sys; shutil.copy(otolith.program(), sys.argv[1])' "$NAME"
          cp README.md LICENSE-MIT LICENSE-APACHE THIRD-PARTY-NOTICES.md "$NAME"
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile -c "archive/$NAME.zip" "$NAME"
          else
            tar -czf "archive/$NAME.tar.gz" "$NAME"
          fi
          cp dist/*.whl archive
      - uses: actions/upload-artifact@v4
        with:
          name: release-${{ matrix.target }}
          path: archive
      - uses: actions/upload-artifact@v4
        with:
          name: example-${{ matrix.target }}
          path: demo/output/pipeline

  same-bytes:
    needs: program
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: example-*
      - name: Compare the example's outputs with those on Linux
        run: |
          for other in example-*; do
            diff -r example-x86_64-unknown-linux-gnu "$other"
          done

  r-package:
    needs: program
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: release-x86_64-unknown-linux-gnu
      - name: Check and build
        run: |
          tar -xzf otolith-x86_64-unknown-linux-gnu.tar.gz
          export OTOLITH=$PWD/otolith-x86_64-unknown-linux-gnu/otolith
          sudo .ci/r "$OTOLITH"
          R CMD build r
      - uses: actions/upload-artifact@v4
        with:
          name: release-r
          path: otolith_*.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: [same-bytes, r-package]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: release-*
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum otolith* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "otolith $GITHUB_REF_NAME" otolith* SHA256SUMS
