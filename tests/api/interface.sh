#!/bin/bash
# The headers compile alone, as C and as C++, and they, the version script and the library name the
# same functions. So no symbol comes or goes without a change to src/api/libvitrine.sym.
set -euo pipefail
top=$(dirname "$0")/../..

for header in "$top"/include/vitrine/*.h; do
    for compiler in "cc -x c -std=c99" "c++ -x c++ -std=c++11"; do
        $compiler -pedantic -Wall -Wextra -Werror -fsyntax-only -I"$top/include" - \
            <<<"#include <vitrine/${header##*/}>
                int main(void) { return 0; }"
    done
done

listed() {
    grep -oE '^ +vitrine_\w+' "$top/src/api/libvitrine.sym" | tr -d ' ' | sort
}

declared() {
    grep -hE '^[a-z]' "$top"/include/vitrine/*.h | grep -v '^typedef' |
        grep -oE 'vitrine_\w+\(' | tr -d '(' | sort
}

exported() {
    nm --dynamic --defined-only .libs/libvitrine.so |
        awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort
}

listed | grep -x vitrine_version
diff --unified --label libvitrine.sym --label headers <(listed) <(declared)
if grep -qx "dlname=''" libvitrine.la; then
    echo "Built with --disable-shared, so there are no exports to compare."
    exit 77
fi
diff --unified --label libvitrine.sym --label libvitrine.so <(listed) <(exported)
