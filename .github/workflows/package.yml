name: Test and package

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        # The self-contained server needs the glibc of the machine that built it, so an old Linux reaches more users.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: python -m pip install -e ".[test,lint]"
      - name: Test and package the extension
        working-directory: vscode-client
        env:
          PYTHON: python
        run: |
          npm ci
          npm run lint
          npm test
          if [ "$RUNNER_OS" = Linux ]; then npm run package:python; fi
          npm run package
      - name: Test the self-contained server
        env:
          XDM_LSP_COMMAND: ${{ github.workspace }}/vscode-client/server/standalone/xdm-lsp${{ runner.os == 'Windows' && '.exe' || '' }}
        run: pytest tests/cli/test_installed.py
      - uses: actions/upload-artifact@v4
        with:
          name: vsix-${{ runner.os }}-${{ runner.arch }}
          path: vscode-client/*.vsix
          if-no-files-found: error
      - name: Lint, and test in real VS Code
        if: runner.os == 'Linux'
        env:
          CODE_SERVER: ${{ runner.temp }}/code-server
          CHROMIUM: /usr/bin/google-chrome
        run: |
          ruff check .
          ruff format --check .
          mypy
          lint-imports
          cd vscode-client
          scripts/install-code-server.sh "$CODE_SERVER"
          npm run test:editor
      - run: pytest
