#!/bin/sh
# run.sh NAME [SECONDS [LIBFUZZER-FLAG...]]: builds fuzz-NAME with clang, ASan and UBSan, and runs
# it for ten minutes unless told otherwise. NAME is a folder of seeds/, "cache" or "reply".
# Needs clang and libclang-rt-dev. The build, the corpus and what is found go to $FUZZ_BUILD
# (default: build-fuzz in the source tree). To repeat a finding, run fuzz-NAME on its file.
set -eu

name=${1:?usage: run.sh NAME [SECONDS [LIBFUZZER-FLAG...]]}
seconds=${2:-600}
shift $(($# < 2 ? $# : 2))
source=$(cd "$(dirname "$0")/../.." && pwd)
seeds=$source/tests/fuzz/seeds
build=${FUZZ_BUILD:-$source/build-fuzz}

[ -x "$source/configure" ] || autoreconf -i "$source"
mkdir -p "$build/corpus/$name"
cd "$build"
flags="-O1 -g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
# The targets are linked as C, without the library that two checks of C++ need.
[ -f Makefile ] || "$source/configure" --quiet --disable-shared CC=clang CXX=clang++ \
    CFLAGS="$flags" CXXFLAGS="$flags -fno-sanitize=vptr,function"
make -s "fuzz-$name"

if [ "$name" = reply ]; then
    # The layout of a reply belongs to the build, so its seeds are made afresh. They go through a
    # pipe, since the helper cannot write to a file.
    make -s vitrine-import
    for seed in "$seeds"/gltf/* "$seeds"/obj/* "$seeds"/ply/*; do
        ./vitrine-import model "$seed" "" "" "" "" "" 3>&1 |
            cat >"corpus/reply/$(basename "$seed")"
    done
elif [ "$name" = cache ]; then
    # So does that of an entry. A mesh with coarser levels needs more than the usual length.
    (cd corpus/cache && ../../fuzz-cache --seeds)
    set -- -max_len=524288 "$@"
else
    [ "$name" != sundry ] || make -s vitrine-pictures.so
    cp "$seeds/$name"/* "corpus/$name/"
fi
exec "./fuzz-$name" -max_total_time="$seconds" -max_len=16384 -timeout=20 -print_final_stats=1 \
    -artifact_prefix="$name-" "$@" "corpus/$name"
