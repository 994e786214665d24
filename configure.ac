AC_PREREQ([2.69])
AC_INIT([vitrine], [1.0.0])
AC_CONFIG_SRCDIR([src/render/renderer.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects dist-xz no-dist-gzip tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
AS_IF([test "$enable_shared,$enable_static,$GCC" = yes,no,yes],
      [LIBTOOL='$(top_srcdir)/scripts/quick-libtool'])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2"
WARNING_CFLAGS="$WARNING_CFLAGS -Wundef -Wvla -Wwrite-strings -Wpointer-arith"
WARNING_CFLAGS="$WARNING_CFLAGS -Wno-missing-field-initializers"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_ENABLE([simd], [AS_HELP_STRING([--disable-simd], [build only the generic kernels])])
AS_IF([test "x$enable_simd" = xno], [kernel_cpu=none], [kernel_cpu=$host_cpu])
AS_CASE([$kernel_cpu],
        [x86_64], [AC_DEFINE([HAVE_AVX_KERNELS], [1], [The avx2 and avx512 kernels are built.])],
        [aarch64], [AC_DEFINE([HAVE_NEON_KERNELS], [1], [The neon kernels are built.])])
AM_CONDITIONAL([HAVE_AVX_KERNELS], [test "x$kernel_cpu" = xx86_64])
AM_CONDITIONAL([HAVE_NEON_KERNELS], [test "x$kernel_cpu" = xaarch64])

dnl The library and the program.
PKG_CHECK_MODULES([CORE], [libdrm libinput libudev yaml-0.1 jansson libpng
                           freetype2 harfbuzz fontconfig fribidi libunibreak])
AC_CHECK_LIB([meshoptimizer], [meshopt_buildMeshlets], [MESHOPT_LIBS=-lmeshoptimizer],
             [AC_MSG_ERROR([meshoptimizer is missing (Debian: libmeshoptimizer-dev)])])
AC_SUBST([MESHOPT_LIBS])

AC_ARG_WITH([libseat], [AS_HELP_STRING([--without-libseat], [do not use logind or seatd])],
            [], [with_libseat=check])
have_libseat=no
AS_IF([test "x$with_libseat" != xno],
      [PKG_CHECK_MODULES([SEAT], [libseat], [have_libseat=yes],
                         [AS_IF([test "x$with_libseat" = xyes],
                                [AC_MSG_ERROR([libseat is missing (Debian: libseat-dev)])])])])
CORE_CFLAGS="$CORE_CFLAGS $SEAT_CFLAGS"
CORE_LIBS="$CORE_LIBS $SEAT_LIBS"
AM_CONDITIONAL([HAVE_LIBSEAT], [test "x$have_libseat" = xyes])

dnl The service. systemd looks under both /usr and /usr/local.
AC_ARG_WITH([systemdsystemunitdir],
            [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
                            [where the unit goes, or no @<:@PREFIX/lib/systemd/system@:>@])],
            [], [with_systemdsystemunitdir=yes])
AS_IF([test "x$with_systemdsystemunitdir" = xyes],
      [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])
AM_CONDITIONAL([INSTALL_UNIT], [test "x$with_systemdsystemunitdir" != xno])
AC_ARG_WITH([sysusersdir],
            [AS_HELP_STRING([--with-sysusersdir=DIR],
                            [where its user is declared, or no @<:@PREFIX/lib/sysusers.d@:>@])],
            [], [with_sysusersdir=yes])
AS_IF([test "x$with_sysusersdir" = xyes], [with_sysusersdir='${prefix}/lib/sysusers.d'])
AC_SUBST([sysusersdir], [$with_sysusersdir])
AM_CONDITIONAL([INSTALL_SYSUSERS], [test "x$with_sysusersdir" != xno])

dnl The import helper alone links the decoders.
PKG_CHECK_MODULES([IMPORT], [assimp jansson libpng libjpeg libwebp stb libzip expat libseccomp])

AC_CHECK_PROG([LOWDOWN], [lowdown], [lowdown])
AS_IF([test -z "$LOWDOWN"], [AC_MSG_WARN([without lowdown there will be no manual pages])])
AM_CONDITIONAL([HAVE_LOWDOWN], [test -n "$LOWDOWN"])

dnl The tests. Debian's own Python is the one that has Debian's modules.
AC_ARG_VAR([PYTHON], [the interpreter for the benchmark and the guest tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "x$have_check" = xyes])

AC_CONFIG_FILES([Makefile vitrine.pc:src/api/vitrine.pc.in])
AC_OUTPUT
