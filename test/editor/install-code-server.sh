#!/usr/bin/env bash
# Installs VS Code, as the npm package code-server, into a cache folder for the editor tests.
# Needs ripgrep and a C++ compiler. Nothing is downloaded but npm packages.
set -euo pipefail

version=4.100.3
folder=${CODE_SERVER_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/create-routes/code-server}
[ "$(cat "$folder/installed" 2>/dev/null)" = "$version" ] && exit 0

ripgrep=$(command -v rg) || { echo "Install ripgrep first." >&2 && exit 1; }
quiet=(--ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error)
package=$folder/node_modules/code-server
vscode=$package/lib/vscode

mkdir -p "$folder"
cd "$folder"
echo '{ "private": true }' >package.json
npm install "${quiet[@]}" "code-server@$version"
(cd "$vscode" && npm install --omit=dev "${quiet[@]}")
(cd "$vscode/extensions" && npm install --omit=dev "${quiet[@]}")

# What the skipped install scripts would have downloaded is linked or compiled instead.
ln -sfn node_modules "$vscode/node_modules.asar"
mkdir -p "$vscode/node_modules/@vscode/ripgrep/bin"
ln -sf "$ripgrep" "$vscode/node_modules/@vscode/ripgrep/bin/rg"
(cd "$vscode" && npm rebuild @vscode/spdlog native-watchdog)
npm_config_build_from_source=true npm rebuild argon2

echo "$version" >installed
