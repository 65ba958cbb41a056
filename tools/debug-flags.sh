#!/bin/sh
# Prints those flags for compact debug information that the compiler accepts.
# Usage, from src/Makevars: sh debug-flags.sh compile|link COMPILER [ARGUMENTS]
#
# With R's default -g, the descriptions of Eigen's types are many times larger
# than the code. CRAN forbids stripping, so every symbol and line number stays:
# the sections are compressed, and the types of included headers are declared
# but not spelt out. On Linux, types and variables stay in .dwo files beside the
# objects, which saves 3 MB. Set QDAR_FULL_DEBUG=1 to get everything in one file.

[ -n "$QDAR_FULL_DEBUG" ] && exit 0
flags="-femit-struct-debug-baseonly -fno-var-tracking"
[ "$(uname)" = Linux ] && flags="$flags -gsplit-dwarf"
[ "$1" = link ] && flags=-gz
shift
probe="${TMPDIR:-/tmp}/qdar-probe-$$"
mkdir "$probe" 2>/dev/null || exit 0
echo 'int main() { return 0; }' >"$probe/main.cpp"
for flag in $flags; do
  if "$@" -Werror -g "$flag" "$probe/main.cpp" -o "$probe/main" \
    >/dev/null 2>&1; then
    printf '%s ' "$flag"
  fi
done
rm -rf "$probe"
