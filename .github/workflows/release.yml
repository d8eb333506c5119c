name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # Each addon is built and tested on its own platform, and that same file is published.
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64-gnu, runner: ubuntu-22.04 }
          - { name: linux-arm64-gnu, runner: ubuntu-22.04-arm }
          - { name: linux-x64-musl, runner: ubuntu-22.04, musl: true }
          - { name: linux-arm64-musl, runner: ubuntu-22.04-arm, musl: true }
          - { name: darwin-x64, runner: macos-15-intel }
          - { name: darwin-arm64, runner: macos-15 }
          - { name: win32-x64-msvc, runner: windows-2022, windows: true }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - if: ${{ !matrix.musl }}
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: ${{ !matrix.musl && !matrix.windows }}
        run: npm test
      # The other Node tests need a POSIX shell.
      - if: matrix.windows
        shell: bash
        run: node scripts/test.mjs rust && node --test __test__/{syntax,modules,conventions,zod}.test.mjs && npm start
      - if: matrix.musl
        run: >
          docker run --rm -v "$PWD:/project" -w /project node:24-alpine sh -c
          'apk add build-base rustup tar && rustup-init -y --profile minimal --default-toolchain 1.95 &&
          . ~/.cargo/env && npm test'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: devloader.${{ matrix.name }}.node
          if-no-files-found: error

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - uses: actions/download-artifact@v4
        with: { merge-multiple: true }
      - run: test "v$(node -p "require('./package.json').version")" = "$GITHUB_REF_NAME"
      - run: node scripts/release.mjs
      # The platform packages go first, so that the main one never names a version that is not there.
      - run: for folder in ./npm/* .; do npm publish "$folder" --access public --provenance; done
