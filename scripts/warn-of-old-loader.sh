#!/bin/sh
# The loader only looks in glibc-hwcaps from glibc 2.33, or where that was backported. Says so where it is older.
# The argument is the wide folder.
set -eu
version=$(getconf GNU_LIBC_VERSION 2>/dev/null) || version='no glibc'
case $version in
'glibc 2.'*) [ "$(echo "$version" | cut -d. -f2)" -lt 33 ] || exit 0 ;;
esac
echo "Note: this machine has $version, whose loader may give C programs the narrow library, without AVX2." >&2
echo "On a CPU with AVX2, put $1 first in LD_LIBRARY_PATH. The binary and Python choose by themselves." >&2
