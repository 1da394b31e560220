#!/bin/sh
# Installs those of the named Debian packages that are missing. Elsewhere it only says what is needed.
set -eu
if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system; make sure that the equivalents of these are installed: $*" >&2
    exit 0
fi
missing=
for package in "$@"; do
    dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
echo "Installing:$missing" >&2
[ "$(id -u)" = 0 ] && elevate= || elevate=sudo
$elevate apt-get update -qq
# shellcheck disable=SC2086
$elevate env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
