# libcli is the program without its main, so that tests can reach the parts.
noinst_LTLIBRARIES += libcli.la
libcli_la_CPPFLAGS = $(AM_CPPFLAGS) -DSYSCONFDIR='"$(sysconfdir)"'
libcli_la_SOURCES = \
	src/cli/bench.c \
	src/cli/check.c \
	src/cli/command.h \
	src/cli/configuration.c \
	src/cli/configuration.h \
	src/cli/ctl.c \
	src/cli/ctl_link.c \
	src/cli/ctl_link.h \
	src/cli/drawing.c \
	src/cli/drawing.h \
	src/cli/easel.c \
	src/cli/easel.h \
	src/cli/frame_name.c \
	src/cli/frame_name.h \
	src/cli/interruption.c \
	src/cli/interruption.h \
	src/cli/kiosk_specs.c \
	src/cli/kiosk_specs.h \
	src/cli/messages.c \
	src/cli/messages.h \
	src/cli/options.c \
	src/cli/options.h \
	src/cli/output.c \
	src/cli/output.h \
	src/cli/outputs.c \
	src/cli/png_writer.c \
	src/cli/png_writer.h \
	src/cli/render.c \
	src/cli/repeats.c \
	src/cli/repeats.h \
	src/cli/service.c \
	src/cli/service.h \
	src/cli/show.c \
	src/cli/signals.c \
	src/cli/signals.h \
	src/cli/values.c \
	src/cli/values.h \
	src/cli/y4m_writer.c \
	src/cli/y4m_writer.h

# The program holds its own copy of the library's code, so that it runs from the build folder.
bin_PROGRAMS += vitrine
vitrine_SOURCES = src/cli/main.c
vitrine_LDADD = libcli.la libcore.la

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = src/cli/completion/vitrine
