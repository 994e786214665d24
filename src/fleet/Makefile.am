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
	src/fleet/inputs.c \
	src/fleet/inputs.h \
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
	src/fleet/roster.h \
	src/fleet/wall/actions.c \
	src/fleet/wall/actions.h \
	src/fleet/wall/box.c \
	src/fleet/wall/box.h \
	src/fleet/wall/clock.c \
	src/fleet/wall/clock.h \
	src/fleet/wall/cues.c \
	src/fleet/wall/cues.h \
	src/fleet/wall/election.c \
	src/fleet/wall/election.h \
	src/fleet/wall/likeness.c \
	src/fleet/wall/likeness.h \
	src/fleet/wall/moment.c \
	src/fleet/wall/moment.h \
	src/fleet/wall/motion.c \
	src/fleet/wall/motion.h \
	src/fleet/wall/phases.c \
	src/fleet/wall/phases.h \
	src/fleet/wall/snapshot.c \
	src/fleet/wall/snapshot.h \
	src/fleet/wall/visit.c \
	src/fleet/wall/visit.h \
	src/fleet/wall/wall.c \
	src/fleet/wall/wall.h

if HAVE_MOSQUITTO
libcli_la_SOURCES += src/fleet/mqtt/library.c src/fleet/mqtt/library.h src/fleet/mqtt/session.c
else
libcli_la_SOURCES += src/fleet/mqtt/session_none.c
endif
