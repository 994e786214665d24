AC_PREREQ([2.69])
AC_INIT([vitrine], [1.0.0])
AC_CONFIG_SRCDIR([src/render/renderer.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects dist-xz no-dist-gzip tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
LT_INIT([disable-static])
AS_IF([test "$enable_shared,$enable_static,$GCC" = yes,no,yes],
      [LIBTOOL='$(top_srcdir)/scripts/quick-libtool'])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

warnings="-Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wpointer-arith"
warnings="$warnings -Wno-missing-field-initializers"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [warnings="$warnings -Werror"])
AC_SUBST([WARNING_CFLAGS], ["$warnings -Wstrict-prototypes -Wmissing-prototypes"])
AC_SUBST([WARNING_CXXFLAGS], ["$warnings -Wmissing-declarations -Wno-psabi"])

dnl The compiler knows what it builds for. config.guess asks the kernel, which is a 64-bit one
dnl under 32-bit Raspberry Pi OS and in many a 32-bit container.
AC_CACHE_CHECK([which CPU the compiler builds for], [vitrine_cv_cpu], [
    vitrine_cv_cpu=other
    for cpu in x86_64 aarch64; do
        AC_COMPILE_IFELSE([AC_LANG_PROGRAM([], [[return __${cpu}__;]])], [vitrine_cv_cpu=$cpu])
    done])

dnl ARMv6 has 64-bit atomics only in a library.
AC_CACHE_CHECK([whether 64-bit atomics need libatomic], [vitrine_cv_libatomic], [
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[_Atomic long long ticket;]], [[return ticket++ > 0;]])],
                   [vitrine_cv_libatomic=no], [vitrine_cv_libatomic=yes])])
AS_IF([test "x$vitrine_cv_libatomic" = xyes], [LIBS="$LIBS -latomic"])

AC_ARG_ENABLE([simd], [AS_HELP_STRING([--disable-simd], [build only the generic kernels])])
AS_IF([test "x$enable_simd" = xno], [kernel_cpu=none], [kernel_cpu=$vitrine_cv_cpu])
AS_CASE([$kernel_cpu],
        [x86_64], [AC_DEFINE([HAVE_AVX_KERNELS], [1], [The avx2 and avx512 kernels are built.])],
        [aarch64], [AC_DEFINE([HAVE_NEON_KERNELS], [1], [The neon kernels are built.])])
AM_CONDITIONAL([HAVE_AVX_KERNELS], [test "x$kernel_cpu" = xx86_64])
AM_CONDITIONAL([HAVE_NEON_KERNELS], [test "x$kernel_cpu" = xaarch64])

dnl The library and the program.
PKG_CHECK_MODULES([CORE], [libdrm libinput libudev yaml-0.1 jansson libpng libxxhash
                           freetype2 harfbuzz fontconfig fribidi libunibreak libqrencode])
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

dnl Windows. Only SDL's headers are needed here: the library is loaded when a window is wanted.
AC_ARG_WITH([sdl], [AS_HELP_STRING([--without-sdl], [do not open windows on a desktop])],
            [], [with_sdl=check])
have_sdl=no
AS_IF([test "x$with_sdl" != xno], [PKG_CHECK_EXISTS([sdl2 >= 2.0.18], [have_sdl=yes])])
AS_IF([test "x$with_sdl,$have_sdl" = xyes,no],
      [AC_MSG_ERROR([SDL 2 is missing (Debian: libsdl2-dev)])])
AC_SUBST([have_sdl])
AM_CONDITIONAL([HAVE_SDL], [test "x$have_sdl" = xyes])

dnl A fleet. Likewise only the headers are needed.
AC_ARG_WITH([mosquitto], [AS_HELP_STRING([--without-mosquitto], [do not speak MQTT])],
            [], [with_mosquitto=check])
have_mosquitto=no
AS_IF([test "x$with_mosquitto" != xno],
      [PKG_CHECK_EXISTS([libmosquitto >= 2.0], [have_mosquitto=yes])])
AS_IF([test "x$with_mosquitto,$have_mosquitto" = xyes,no],
      [AC_MSG_ERROR([libmosquitto 2 is missing (Debian: libmosquitto-dev)])])
AM_CONDITIONAL([HAVE_MOSQUITTO], [test "x$have_mosquitto" = xyes])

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
PKG_CHECK_MODULES([IMPORT], [assimp draco jansson libpng libjpeg libwebp stb libzip zlib expat
                             libseccomp libzstd liblzf])
dnl Debian 13's draco.pc names a relative folder, at which libtool stops.
IMPORT_LIBS=$(echo "$IMPORT_LIBS" | sed 's|-Llib/[[^ ]]*||')
PKG_CHECK_MODULES([PICTURES], [libtiff-4 OpenEXR])
dnl OpenEXR's headers do not pass our warnings.
PICTURES_CFLAGS=`echo " $PICTURES_CFLAGS" | sed -E 's, -I([[^ ]]*/(OpenEXR|Imath)), -isystem \1,g'`

dnl STEP and IGES. OpenCASCADE has no pkg-config file, and 7.8 renamed its libraries for the formats.
AC_ARG_WITH([opencascade], [AS_HELP_STRING([--without-opencascade], [do not read STEP and IGES])],
            [], [with_opencascade=check])
AC_ARG_VAR([OCCT_CFLAGS], [where OpenCASCADE's headers are @<:@-isystem /usr/include/opencascade@:>@])
: "${OCCT_CFLAGS:=-isystem /usr/include/opencascade}"
occt_formats=
AS_IF([test "x$with_opencascade" != xno], [
    saved_cppflags=$CPPFLAGS
    CPPFLAGS="$CPPFLAGS $OCCT_CFLAGS"
    AC_CHECK_DECL([OCC_VERSION_HEX],
        [AC_CHECK_LIB([TKDESTEP], [main], [occt_formats="-lTKDESTEP -lTKDEIGES"],
            [AC_CHECK_LIB([TKXDESTEP], [main],
                [occt_formats="-lTKXDESTEP -lTKXDEIGES -lTKSTEP -lTKSTEPAttr -lTKSTEPBase -lTKIGES"])])],
        [], [[#include <Standard_Version.hxx>
              #if OCC_VERSION_HEX < 0x070600
              #error too old
              #endif]])
    CPPFLAGS=$saved_cppflags])
AS_IF([test "x$with_opencascade,$occt_formats" = xyes,],
      [AC_MSG_ERROR([OpenCASCADE 7.6 or later is missing (Debian: libocct-data-exchange-dev)])])
AC_SUBST([OCCT_FORMAT_LIBS], [$occt_formats])
AM_CONDITIONAL([HAVE_OPENCASCADE], [test -n "$occt_formats"])

dnl The page. Its module alone links the server and the JPEG encoder.
AC_ARG_WITH([websockets], [AS_HELP_STRING([--without-websockets], [do not serve the page])],
            [], [with_websockets=check])
have_websockets=no
AS_IF([test "x$with_websockets" != xno],
      [PKG_CHECK_MODULES([WEB], [libwebsockets >= 4.1 libjpeg], [have_websockets=yes], [:])])
AS_IF([test "x$with_websockets,$have_websockets" = xyes,no],
      [AC_MSG_ERROR([libwebsockets is missing (Debian: libwebsockets-dev)])])
AM_CONDITIONAL([HAVE_WEBSOCKETS], [test "x$have_websockets" = xyes])

AC_CHECK_PROG([LOWDOWN], [lowdown], [lowdown])
AS_IF([test -z "$LOWDOWN"], [AC_MSG_WARN([without lowdown there will be no manual pages])])
AM_CONDITIONAL([HAVE_LOWDOWN], [test -n "$LOWDOWN"])

dnl The tests. Debian's own Python is the one that has Debian's modules.
AC_ARG_VAR([PYTHON], [the interpreter for the benchmark and the guest tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])
dnl Without Check the tests keep their rules, and so their place in the tarball.
PKG_CHECK_MODULES([CHECK], [check], [],
    [CHECK_CFLAGS='$(error The tests need Check (Debian: check). Install it and configure again)'])

AC_CONFIG_FILES([Makefile vitrine.pc:src/api/vitrine.pc.in])
AC_OUTPUT
