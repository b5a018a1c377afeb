#!/usr/bin/env bash
# Installs VS Code for the browser into a cache folder, once, and prints that folder.
set -euo pipefail

code_server=4.139.1
node=24.24.0
home="${XDG_CACHE_HOME:-$HOME/.cache}/yagi-e2e/code-server-$code_server"

if [ ! -f "$home/installed" ]; then
  rm -rf "$home"
  mkdir -p "$home/node" "$home/server"
  # code-server needs a newer Node than Debian has, and builds its native modules against that one's headers.
  npm install --prefix "$home/node" --no-audit --no-fund "node-linux-$(node -p process.arch)@$node" >&2
  mv "$home"/node/node_modules/node-linux-* "$home/runtime"
  # It reads Node's version from this variable, which an `npm run` around this script has set to its own.
  unset npm_config_user_agent
  npm=$(readlink -f "$(command -v npm)")
  PATH="$home/runtime/bin:$PATH" npm_config_nodedir="$home/runtime" npm_config_unsafe_perm=true \
    "$npm" install --prefix "$home/server" --no-audit --no-fund "code-server@$code_server" >&2
  touch "$home/installed"
fi
echo "$home"
