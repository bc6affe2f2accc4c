name: Build

on: [push, workflow_dispatch]

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs on systems at least as new as the one that made it.
        os: [ubuntu-22.04, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo "$(command -v python)" packaging/bootstrap.py system
      - run: python packaging/bootstrap.py test
      - run: python packaging/bootstrap.py build
      - run: python packaging/bootstrap.py try
      - if: runner.os == 'Windows'
        run: iscc packaging\installer.iss
      - uses: actions/upload-artifact@v4
        with:
          name: gigacycle-${{ runner.os }}
          path: dist/*gigacycle-*
