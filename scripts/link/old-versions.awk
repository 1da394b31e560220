# Reads readelf's symbols of libc, libm and a linked file. Writes, for each stub library, its source and its version
# script; and, in the file `start`, the version of __libc_start_main to use.

function minor(version, parts) { split(version, parts, "."); return parts[2] + parts[3] / 100 }

# Where a function was before glibc 2.34 gathered them all in libc.
function old_home(name) {
    if (name in mathematical) return "libm.so.6"
    if (name ~ /^(pthread|sem)_/) return "libpthread.so.0"
    if (name ~ /^dl/) return "libdl.so.2"
    if (name ~ /^(shm|timer)_/) return "librt.so.1"
    return ""
}

!match($0, /[A-Za-z0-9_]+@@?GLIBC_2[.0-9]+/) { next }
{
    split(substr($0, RSTART, RLENGTH), symbol, /@+/)
    name = symbol[1]
    version = symbol[2]
    is_old = minor(version) < oldest + 1
}

FILENAME != "needed" {
    if (/ UND /) next
    if (FILENAME == "libm") mathematical[name] = 1
    if (is_old && minor(version) > minor(best[name])) best[name] = version
    next
}

# The stub of libm hides the real one, so it must have even the functions that are old enough.
is_old && !(name in mathematical) { next }

name == "__libc_start_main" { print best[name] > "start"; next }

old_home(name) == "" || best[name] == "" {
    print "Note: " name " has no stand-in from glibc 2." oldest ", so this build needs " version "." > "/dev/stderr"
    next
}

{
    print "void " name "(void) {}" > (old_home(name) ".c")
    members[old_home(name), best[name]] = members[old_home(name), best[name]] " " name ";"
}

END {
    for (key in members) {
        split(key, place, SUBSEP)
        print place[2] " {" members[key] " };" > (place[1] ".map")
    }
}
