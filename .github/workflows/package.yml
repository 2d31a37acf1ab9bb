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
        include:
          - { os: ubuntu-latest, rust: "1.95", system: linux-x86_64 }
          # MinGW, because that is the build which .ci/run tests.
          - { os: windows-latest, rust: 1.95-x86_64-pc-windows-gnu, system: windows-x86_64 }
          - { os: macos-latest, rust: "1.95", system: macos-universal }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    defaults:
      run:
        shell: bash
    env:
      CAN_SIGN: ${{ secrets.APPLE_CERTIFICATE != '' }}
      CAN_NOTARISE: ${{ secrets.APPLE_CERTIFICATE != '' && secrets.APPLE_ID != '' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Rust and the hosts
        run: |
          rustup default ${{ matrix.rust }}
          python -m pip install -r tests/hosts/requirements.txt
      - name: Install what Linux needs
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libasound2t64 libgl1
          python -m pip install -r xtask/requirements.txt
      - name: Add the Intel target
        if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin

      - name: Test
        run: cargo test --locked --features editor-tests
      - name: Test in other people's VST3 hosts
        run: |
          cargo build --locked --features editor-tests --lib --bin fold775
          cargo xtask bundle bs775 --locked --features editor-tests
          python -m pytest -c tests/hosts/pyproject.toml tests/hosts examples
        env:
          FOLD775_COMMAND: ${{ github.workspace }}/target/debug/fold775

      - name: Unlock the Developer ID certificate
        if: runner.os == 'macOS' && env.CAN_SIGN == 'true'
        run: |
          keychain=$RUNNER_TEMP/signing.keychain-db
          password=$(uuidgen)
          base64 --decode <<<"$CERTIFICATE" >"$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$password" "$keychain"
          security set-keychain-settings "$keychain"
          security unlock-keychain -p "$password" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$CERTIFICATE_PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$password" "$keychain" >/dev/null
          security list-keychains -d user -s "$keychain" login.keychain-db
          rm "$RUNNER_TEMP/certificate.p12"
          echo "FOLD775_SIGNING_IDENTITY=Developer ID Application" >>"$GITHUB_ENV"
        env:
          CERTIFICATE: ${{ secrets.APPLE_CERTIFICATE }} # a .p12 file in base64
          CERTIFICATE_PASSWORD: ${{ secrets.APPLE_CERTIFICATE_PASSWORD }}
      - name: Sign in to the notary
        if: runner.os == 'macOS' && env.CAN_NOTARISE == 'true'
        run: |
          xcrun notarytool store-credentials fold775 --apple-id "$ID" --team-id "$TEAM" --password "$PASSWORD"
          echo "FOLD775_NOTARY_PROFILE=fold775" >>"$GITHUB_ENV"
        env:
          ID: ${{ secrets.APPLE_ID }}
          TEAM: ${{ secrets.APPLE_TEAM_ID }}
          PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}

      - name: Package
        run: cargo xtask package
      - name: Install the packed plugins, and render through them
        run: |
          FOLD775_BUNDLES=$(echo target/package/fold775-*-${{ matrix.system }})
          export FOLD775_BUNDLES FOLD775_COMMAND=$FOLD775_BUNDLES/fold775
          "$FOLD775_COMMAND" install
          python -m pytest -c tests/hosts/pyproject.toml examples
          "$FOLD775_COMMAND" uninstall
      - uses: actions/upload-artifact@v4
        with:
          name: fold775-${{ matrix.system }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error
