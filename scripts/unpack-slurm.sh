#!/bin/sh
# Unpacks Debian's SLURM into a folder. Installing it would set up services, and might disturb a real cluster's.
set -eu
[ ! -e "$1" ] || exit 0
command -v apt-get >/dev/null || exit 0
"$(dirname "$0")/install-packages.sh" libmunge2 libhwloc15 libnuma1 libdbus-1-3
mkdir -p "$(dirname "$1")"
downloads=$(mktemp -d)
trap 'rm -rf "$downloads"' EXIT
download() {
    (cd "$downloads" && apt-get download -qq -o APT::Sandbox::User=root slurmctld slurmd slurm-client slurm-wlm-basic-plugins munge)
}
download || { apt-get update -qq && download; }
for package in "$downloads"/*.deb; do
    dpkg-deb --extract "$package" "$downloads/root"
done
mv "$downloads/root" "$1"
