# libcli is the program without its main, so that tests can reach the parts.
noinst_LTLIBRARIES += libcli.la
libcli_la_CPPFLAGS = $(AM_CPPFLAGS) -DSYSCONFDIR='"$(sysconfdir)"'
libcli_la_SOURCES = \
	src/cli/command.h \
	src/cli/interruption.c \
	src/cli/interruption.h \
	src/cli/messages.c \
	src/cli/messages.h \
	src/cli/repeats.c \
	src/cli/repeats.h \
	src/cli/service.c \
	src/cli/service.h \
	src/cli/signals.c \
	src/cli/signals.h \
	src/cli/commands/bench.c \
	src/cli/commands/check.c \
	src/cli/commands/inventory.c \
	src/cli/commands/inventory.h \
	src/cli/commands/ctl.c \
	src/cli/commands/ctl_link.c \
	src/cli/commands/ctl_link.h \
	src/cli/commands/offline.c \
	src/cli/commands/offline.h \
	src/cli/commands/outputs.c \
	src/cli/commands/render.c \
	src/cli/commands/show.c \
	src/cli/commands/thumbnail.c \
	src/cli/export/frame_name.c \
	src/cli/export/frame_name.h \
	src/cli/export/outfile.c \
	src/cli/export/outfile.h \
	src/cli/export/png_writer.c \
	src/cli/export/png_writer.h \
	src/cli/export/y4m_writer.c \
	src/cli/export/y4m_writer.h \
	src/cli/options/configuration.c \
	src/cli/options/configuration.h \
	src/cli/options/display_values.c \
	src/cli/options/display_values.h \
	src/cli/options/drawing.c \
	src/cli/options/drawing.h \
	src/cli/options/file_list.c \
	src/cli/options/file_list.h \
	src/cli/options/kiosk_specs.c \
	src/cli/options/kiosk_specs.h \
	src/cli/options/options.c \
	src/cli/options/options.h \
	src/cli/options/screen_specs.c \
	src/cli/options/screen_specs.h \
	src/cli/options/values.c \
	src/cli/options/values.h \
	src/cli/options/web_specs.c \
	src/cli/options/web_specs.h

# The program holds its own copy of the library's code, so that it runs from the build folder.
bin_PROGRAMS += vitrine
vitrine_SOURCES = src/cli/main.c
vitrine_LDADD = libcli.la libcore.la

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = src/cli/completion/vitrine
