/* libmosquitto, loaded when a broker is first wanted, so that other kiosks need no OpenSSL. */
#pragma once

#include <mosquitto.h>
#include <mqtt_protocol.h>

#include "base/error.h"

/* clang-format off */
#define MOSQUITTO_FUNCTIONS(F)                                                                  \
    F(connect_bind_v5) F(connect_v5_callback_set) F(destroy) F(int_option) F(lib_init)          \
    F(log_callback_set) F(loop_misc) F(loop_read) F(loop_write) F(message_callback_set) F(new)  \
    F(property_add_int32) F(property_free_all) F(publish) F(publish_v5_callback_set)            \
    F(reason_string) F(socket) F(strerror) F(subscribe) F(subscribe_callback_set) F(tls_set)    \
    F(unsubscribe) F(username_pw_set) F(want_write) F(will_set)
/* clang-format on */

/* library->publish is mosquitto_publish, and so on. */
struct mqtt_library {
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define MOSQUITTO_MEMBER(name) __typeof__(mosquitto_##name) *name;
    MOSQUITTO_FUNCTIONS(MOSQUITTO_MEMBER)
#undef MOSQUITTO_MEMBER
};

/* NULL if the library is missing. It stays loaded, since OpenSSL leaves handlers behind. */
const struct mqtt_library *mqtt_library_load(struct error *error);
