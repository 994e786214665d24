# A fleet and a wall. Only libmosquitto's headers are needed: it is loaded when a broker is wanted.
libcli_la_SOURCES += \
	src/cli/commands/ctl_fleet.c \
	src/cli/commands/ctl_fleet.h \
	src/cli/options/fleet_specs.c \
	src/cli/options/fleet_specs.h \
	src/fleet/channel.c \
	src/fleet/channel.h \
	src/fleet/discovery.c \
	src/fleet/discovery.h \
	src/fleet/fleet.c \
	src/fleet/fleet.h \
	src/fleet/member.h \
	src/fleet/mqtt/broker.c \
	src/fleet/mqtt/broker.h \
	src/fleet/mqtt/mailbox.c \
	src/fleet/mqtt/mailbox.h \
	src/fleet/mqtt/session.h \
	src/fleet/names.c \
	src/fleet/names.h \
	src/fleet/options.h \
	src/fleet/reporter.c \
	src/fleet/reporter.h \
	src/fleet/requests.c \
	src/fleet/requests.h \
	src/fleet/roster.c \
	src/fleet/roster.h

if HAVE_MOSQUITTO
libcli_la_SOURCES += src/fleet/mqtt/library.c src/fleet/mqtt/library.h src/fleet/mqtt/session.c
else
libcli_la_SOURCES += src/fleet/mqtt/session_none.c
endif
