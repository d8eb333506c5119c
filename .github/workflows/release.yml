# docs/releasing.md says how to use this. Started by hand, it does everything but publish.
name: release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: release-${{ github.ref }}

env:
  RUSTUP_TOOLCHAIN: '1.95'

defaults:
  run:
    shell: bash

jobs:
  test:
    name: Test
    uses: ./.github/workflows/test.yml # zizmor: ignore[self-repository] For a workflow, both spellings mean this commit.

  # Each addon is built and tested on its own platform, and that same file is published.
  build:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { platform: linux-x64-musl, target: x86_64-unknown-linux-musl, runner: ubuntu-24.04 }
          - { platform: linux-arm64-gnu, target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { platform: linux-arm64-musl, target: aarch64-unknown-linux-musl, runner: ubuntu-24.04-arm }
          - { platform: darwin-x64, target: x86_64-apple-darwin, runner: macos-15-intel }
          - { platform: darwin-arm64, target: aarch64-apple-darwin, runner: macos-15 }
          - { platform: win32-x64-msvc, target: x86_64-pc-windows-msvc, runner: windows-2025 }
          - { platform: win32-arm64-msvc, target: aarch64-pc-windows-msvc, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update --target "$TARGET"
      - name: Build, and check what the file needs of a system
        run: npm run build -- --platform "$PLATFORM"
      - name: Test
        if: ${{ !endsWith(matrix.platform, 'musl') }}
        run: npm run test:node -- --no-build
      - name: Test on Alpine
        if: endsWith(matrix.platform, 'musl')
        run: >
          docker run --rm --init --volume "$PWD:/project" --workdir /project node:24-alpine
          sh -c 'apk add git tar && npm run test:node -- --no-build'
      - name: Load on glibc 2.28
        if: endsWith(matrix.platform, 'gnu')
        run: >
          docker run --rm --volume "$PWD:/project" --volume "$(command -v node):/usr/local/bin/node"
          --workdir /project almalinux:8 node --test __test__/conventions.test.mjs
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: addon-${{ matrix.platform }}
          path: devloader.${{ matrix.platform }}.node
          if-no-files-found: error

  pack:
    name: Pack
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { pattern: addon-*, merge-multiple: true, path: target/addons }
      - name: Pack
        env:
          TAG: ${{ github.ref_type == 'tag' && github.ref_name || '' }}
        run: >
          node scripts/release/pack.mjs --tag="$TAG" --repository "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
          --addons target/addons --out target/tarballs
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with: { name: tarballs, path: target/tarballs, if-no-files-found: error }

  publish:
    name: Publish
    if: github.event_name == 'push'
    needs: [test, pack]
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    environment: npm
    permissions:
      contents: read
      id-token: write # For trusted publishing and provenance.
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with: { persist-credentials: false }
      - uses: actions/setup-node@820762786026740c76f36085b0efc47a31fe5020 # v7.0.0
        with: { node-version: 24, package-manager-cache: false }
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with: { name: tarballs, path: target/tarballs }
      - name: Publish
        env:
          # Set only for a package's first release.
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
          # The registry takes none from a private repository.
          NPM_CONFIG_PROVENANCE: ${{ !github.event.repository.private }}
        run: node scripts/release/publish.mjs target/tarballs
