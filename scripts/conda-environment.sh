#!/bin/sh
# Usage: conda-environment.sh FOLDER PACKAGE...   Makes an environment from conda-forge, unless it has those packages.
set -eu
folder=$1
shift
[ "$(cat "$folder/wanted" 2>/dev/null)" != "$*" ] || exit 0
if ! command -v micromamba >/dev/null; then
    echo "Install micromamba to get these from conda-forge: $*" >&2
    exit 0
fi
echo "Installing from conda-forge: $*" >&2
mkdir -p "$(dirname "$folder")"
rm -rf "$folder"
micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$(cd "$(dirname "$folder")" && pwd)/$(basename "$folder")" "$@" >/dev/null
echo "$*" >"$folder/wanted"
