#include "web/web.h"

#include <assert.h>
#include <dlfcn.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <unistd.h>

#include "base/path.h"
#include "base/thread.h"
#include "kiosk/control/acceptor.h"
#include "load/helper.h"
#include "web/address.h"
#include "web/files/draft.h"
#include "web/picture/stream.h"
#include "web/picture/thumbnails.h"
#include "web/routes.h"

enum { MAX_PEM_BYTES = 1 << 20 };

struct web {
    struct site site;
    struct http_server *server;
    int fd;
    struct acceptor acceptor;
    struct loop_bell stop;
    pthread_t thread;
    bool has_thread, is_stopping;
};

/* It lies beside the import helper. It is never unloaded, since OpenSSL leaves handlers behind. */
static int load_module(struct site *site, struct error *error)
{
    char helper[PATH_MAX], path[PATH_MAX + sizeof WEB_MODULE_FILE];
    helper_find_program(helper);
    snprintf(path, sizeof path, "%.*s" WEB_MODULE_FILE, (int)(path_base_name(helper) - helper),
             helper);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return error_set(error, -ENOENT,
                         "the page needs the web module (Debian: vitrine-web, or "
                         "libwebsockets-dev to build it): %s",
                         dlerror());
    site->module = dlsym(library, WEB_MODULE_SYMBOL);
    if (!site->module || site->module->version != WEB_MODULE_VERSION)
        return error_set(error, -ENOEXEC, "%s belongs to another version of vitrine", path);
    return 0;
}

/* The library would go on without TLS until the files appear. */
static int check_readable(const char *path, struct error *error)
{
    const int fd = file_open(path, MAX_PEM_BYTES, &(size_t){ 0 }, error);
    return fd < 0 ? fd : close(fd);
}

static void wake(void *data)
{
    loop_dispatch(((struct site *)data)->loop);
}

static int start_server(struct web *web, struct error *error)
{
    struct site *site = &web->site;
    const char *certificate = site->options.certificate, *key = site->options.key ?: certificate;
    if (key && !certificate)
        return error_set(error, -EINVAL, "--web-key needs --web-certificate");
    const int result = key ? check_readable(certificate, error) ?: check_readable(key, error) : 0;
    if (result < 0)
        return result;
    web->server = site->module->create(
        &(struct http_settings){ { routes_begin, exchange_receive, exchange_destroy, wake, site },
                                 loop_fd(site->loop),
                                 certificate,
                                 key });
    if (web->server)
        return 0;
    return key ? error_set(error, -EINVAL, "%s and %s: expected a certificate and its key, in PEM",
                           certificate, key)
               : error_set(error, -EIO, "cannot start the web server");
}

static void accept_client(void *data, int fd)
{
    static const char full[] = "HTTP/1.1 503 Refused\r\nContent-Length: 0\r\n\r\n";
    struct web *web = data;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
    if (web->site.module->adopt(web->server, fd))
        return;
    if (!web->site.options.certificate)
        send(fd, full, strlen(full), MSG_NOSIGNAL);
    close(fd);
}

static void stop(void *data)
{
    ((struct web *)data)->is_stopping = true;
}

static void *serve(void *data)
{
    struct web *web = data;
    while (!web->is_stopping)
        web->site.module->serve(web->server);
    return NULL;
}

static int assemble(struct web *web, struct kiosk *kiosk, struct stage *stage, struct error *error)
{
    struct site *site = &web->site;
    web->fd = web_address_listen(&site->options, error);
    if (web->fd < 0)
        return web->fd;
    if (!(site->loop = loop_create()) || !(site->stream = stream_create(site)) ||
        !(site->thumbnails = thumbnails_create(site)) ||
        bridge_init(&site->bridge, kiosk, stage) < 0 ||
        loop_bell_init(&web->stop, site->loop, stop, web) < 0 ||
        acceptor_init(&web->acceptor, site->loop, web->fd, accept_client, web) < 0)
        return error_no_memory(error);
    return 0;
}

char *web_url(const struct web *web)
{
    char authority[AUTHORITY_SIZE], *url;
    web_address_describe(web->fd, authority);
    return asprintf(&url, "%s://%s/?token=%s", web->site.options.certificate ? "https" : "http",
                    authority, web->site.gate.token) < 0
               ? NULL
               : url;
}

static char *make_url(const void *web)
{
    return web_url(web);
}

struct web *web_create(struct kiosk *kiosk, struct stage *stage, const struct web_options *options,
                       struct error *error)
{
    assert(options->confinement);
    error_no_memory(error);
    struct web *web = calloc(1, sizeof *web);
    if (!web)
        return NULL;
    *web = (struct web){ .site.options = *options, .fd = -1 };
    const int result = load_module(&web->site, error)
                           ?: gate_init(&web->site.gate, options, error)
                           ?: assemble(web, kiosk, stage, error)
                           ?: start_server(web, error)
                           ?: thread_start(&web->thread, serve, web);
    web->has_thread = result == 0;
    if (result < 0) {
        web_destroy(web);
        return NULL;
    }
    kiosk_settle(kiosk);
    kiosk_set_mirror(kiosk, stream_mirror(web->site.stream));
    stage_set_web(stage, make_url, web);
    return web;
}

void web_destroy(struct web *web)
{
    if (!web)
        return;
    struct site *site = &web->site;
    if (web->has_thread) {
        stage_set_web(site->bridge.stage, NULL, NULL);
        kiosk_settle(site->bridge.kiosk);
        kiosk_set_mirror(site->bridge.kiosk, NULL);
        loop_bell_ring(&web->stop);
        pthread_join(web->thread, NULL);
    }
    if (web->server)
        site->module->destroy(web->server);
    draft_destroy(site->draft);
    thumbnails_destroy(site->thumbnails);
    stream_destroy(site->stream);
    bridge_finish(&site->bridge);
    acceptor_finish(&web->acceptor);
    loop_bell_finish(&web->stop);
    loop_destroy(site->loop);
    if (web->fd >= 0)
        close(web->fd);
    free(web);
}
