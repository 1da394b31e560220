#!/bin/sh
# NativeAOT's linker on Linux. What it links runs on glibc 2.28, even where the build machine's is newer.
#
# A newer glibc still has the old version of each function, but a plain link takes the newest. So this links twice: the
# first time to learn which functions are too new, and then against stubs that offer their old versions, in the
# libraries that used to hold them. The stubs are thrown away; at run time the real libraries answer.
set -eu
OLDEST_MINOR=28
here=$(dirname "$0")

# The SDK names a cross target in clang's way. gcc has a compiler for each.
compiler=${CC:-cc} output='' previous='' is_program=yes
for word; do
    shift
    [ "$previous" != -o ] || output=$word
    previous=$word
    case $word in
    --target=*) compiler=${word#--target=}-gcc && continue ;;
    -shared) is_program='' ;;
    esac
    set -- "$@" "$word"
done
$compiler "$@"

stubs=$(mktemp -d)
trap 'rm -rf "$stubs"' EXIT
symbols() { readelf --wide --dyn-syms "$1"; }
symbols "$output" >"$stubs/needed"
grep -q @GLIBC_ "$stubs/needed" || exit 0
for library in libc libm; do
    symbols "$($compiler -print-file-name=$library.so.6)" >"$stubs/$library"
done
(cd "$stubs" && awk -v oldest=$OLDEST_MINOR -f - libc libm needed) <"$here/old-versions.awk"

for source in "$stubs"/*.c; do
    [ -e "$source" ] || continue
    stub=${source%.c}
    $compiler -shared -nostdlib -fno-builtin -w -Wl,-soname,"${stub##*/}",--version-script,"$stub.map" "$source" -o "$stub"
    set -- -Wl,--push-state,--no-as-needed "$stub" -Wl,--pop-state "$@"
done
if [ -n "$is_program" ] && [ -e "$stubs/start" ]; then
    set -- "$@" -fPIC -DOLD_VERSION="\"$(cat "$stubs/start")\"" -Wl,--wrap=__libc_start_main "$here/old-start.c"
fi
$compiler "$@"
