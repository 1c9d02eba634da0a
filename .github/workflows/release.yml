name: Release

on:
  push:
    tags: ["v*"]
  # By hand, it publishes the web folder and drafts no release.
  workflow_dispatch:

permissions: {}

concurrency:
  group: release-${{ github.ref }}

env:
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  build:
    name: Build for ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    permissions:
      contents: read # to check out the source
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, runner: ubuntu-24.04 }
          - { platform: windows-x86_64, runner: windows-2025 }
          - { platform: macos-universal, runner: macos-15 }
          - { platform: web, runner: ubuntu-24.04 }
    env:
      PLATFORM: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false

      # A branch's name may hold a slash, and signs that Windows allows in no file's name.
      - name: Name the folder
        run: echo "FOLDER=ipso-${GITHUB_REF_NAME//[^A-Za-z0-9._+-]/-}-$PLATFORM" >> "$GITHUB_ENV"

      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update

      # The binary needs a glibc as new as the one it is built against, and the runner's would shut out Debian 12.
      - name: Build for Linux
        if: matrix.platform == 'linux-x86_64'
        run: |
          docker run --rm --volume "$PWD:/ipso" --workdir /ipso "rust:$RUSTUP_TOOLCHAIN-bookworm" \
            cargo build --release --locked
          mkdir "$FOLDER"
          cp target/release/ipso "$FOLDER"
          "$FOLDER/ipso" solve example1

      - name: Build for macOS
        if: matrix.platform == 'macos-universal'
        run: |
          rustup target add aarch64-apple-darwin x86_64-apple-darwin
          cargo build --release --locked --target aarch64-apple-darwin --target x86_64-apple-darwin
          mkdir "$FOLDER"
          lipo -create -output "$FOLDER/ipso" target/{aarch64,x86_64}-apple-darwin/release/ipso
          "$FOLDER/ipso" solve example1

      # Not in bash, where Git's own link.exe comes first on the path and /SUBSYSTEM is taken for a folder.
      - name: Build for Windows
        if: matrix.platform == 'windows-x86_64'
        shell: pwsh
        env:
          # So that users need no Visual C++ Redistributable.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          cargo build --release --locked --target x86_64-pc-windows-msvc
          $folder = (New-Item -ItemType Directory $env:FOLDER).FullName
          Copy-Item target\x86_64-pc-windows-msvc\release\ipso.exe $folder

          # A shell does not wait for a GUI program, but prefers ipso.com to ipso.exe and waits for that.
          $vswhere = "${env:ProgramFiles(x86)}\Microsoft Visual Studio\Installer\vswhere.exe"
          $editbin = @(& $vswhere -latest -products '*' -find 'VC\Tools\MSVC\**\bin\Hostx64\x64\editbin.exe')[-1]
          Copy-Item "$folder\ipso.exe" "$folder\ipso.com"
          & $editbin /NOLOGO /SUBSYSTEM:CONSOLE "$folder\ipso.com"
          & "$folder\ipso.com" solve example1

      - name: Build for the web
        if: matrix.platform == 'web'
        run: |
          rustup target add wasm32-unknown-unknown
          web/build "$PWD/$FOLDER"

      - uses: actions/upload-pages-artifact@fc324d3547104276b827a68afc52ff2a11cc49c9 # v5.0.0
        if: matrix.platform == 'web'
        with:
          path: ${{ env.FOLDER }}

      - name: Pack
        run: |
          # The font licences stay where README.md links to them.
          mkdir -p dist "$FOLDER/assets/fonts"
          cp LICENSE README.md "$FOLDER"
          cp assets/fonts/LICENSE-{Inter,DejaVu}.txt "$FOLDER/assets/fonts"
          case "$PLATFORM" in
            windows-* | web) 7z a "dist/$FOLDER.zip" "$FOLDER" ;;
            *) tar -czf "dist/$FOLDER.tar.gz" "$FOLDER" ;;
          esac

      - uses: actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0
        with:
          name: archive-${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  # Apart from the builds, so that no dependency's build script runs beside a token that can write.
  draft:
    name: Draft the release
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write # to make the release
    steps:
      - uses: actions/download-artifact@37930b1c2abaa49bbe596cd826c3c89aef350131 # v7.0.0
        with:
          pattern: archive-*
          path: dist
          merge-multiple: true

      - name: Attach the archives
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --title "ipso $GITHUB_REF_NAME" --notes ""

  pages:
    name: Publish the web folder
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      pages: write # to publish
      id-token: write # to show Pages that this workflow made it
    environment:
      name: github-pages
      url: ${{ steps.publish.outputs.page_url }}
    steps:
      - id: publish
        uses: actions/deploy-pages@cd2ce8fcbc39b97be8ca5fce6e763baed58fa128 # v5.0.0
