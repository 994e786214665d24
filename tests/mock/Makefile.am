MOCK_MACHINE = \
	tests/mock/commits.c \
	tests/mock/devices.c \
	tests/mock/kernel.h \
	tests/mock/machine.c \
	tests/mock/mock.h \
	tests/mock/objects.c \
	tests/mock/queries.c
EXTRA_DIST += tests/mock/.clang-tidy
