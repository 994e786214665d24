# libcli is the program without its main, so that tests can reach the parts.
noinst_LTLIBRARIES += libcli.la
libcli_la_SOURCES = \
	src/cli/command.h \
	src/cli/drawing.c \
	src/cli/drawing.h \
	src/cli/messages.c \
	src/cli/messages.h \
	src/cli/options.c \
	src/cli/options.h \
	src/cli/repeats.c \
	src/cli/repeats.h \
	src/cli/values.c \
	src/cli/values.h
