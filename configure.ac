AC_INIT([vfc], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability -Wno-extra-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_RANLIB
AC_CHECK_PROG([BISON], [bison], [bison])
AC_CHECK_PROG([RE2C], [re2c], [re2c])
m4_pattern_allow([AM_PROG_AR])
AR=${AR:-ar}
AC_SUBST([AR])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
