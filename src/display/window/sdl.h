/* SDL 2, loaded when the first window is wanted, so that a kiosk needs no desktop libraries. */
#pragma once

#define SDL_MAIN_HANDLED
#define SDL_DISABLE_IMMINTRIN_H
#include <SDL2/SDL.h>
#include <SDL2/SDL_syswm.h>

#include "base/error.h"

/* clang-format off */
#define SDL_FUNCTIONS(F)                                                                        \
    F(ConvertPixels) F(CreateWindow) F(DestroyWindow) F(free) F(GetCurrentDisplayMode)          \
    F(GetError) F(GetWindowDisplayIndex) F(GetWindowFlags) F(GetWindowSize)      \
    F(GetWindowSurface) F(GetWindowWMInfo) F(PollEvent) F(SetHint) F(SetWindowFullscreen)       \
    F(SetWindowMinimumSize) F(SetWindowSize) F(StopTextInput) F(UpdateWindowSurfaceRects)       \
    F(VideoInit) F(VideoQuit)
/* clang-format on */

/* sdl->PollEvent is SDL_PollEvent, and so on. */
struct sdl {
#define SDL_MEMBER(name) __typeof__(SDL_##name) *name; /* NOLINT(bugprone-macro-parentheses) */
    SDL_FUNCTIONS(SDL_MEMBER)
#undef SDL_MEMBER
};

/* NULL if the library is missing. It then stays loaded, as its own threads and handlers may. */
const struct sdl *sdl_load(struct error *error);
/* Connects to the desktop. VideoQuit undoes it. */
int sdl_connect(const struct sdl *sdl, struct error *error);
/* The socket on which a window's events arrive, or -1. */
int sdl_connection_fd(const struct sdl *sdl, SDL_Window *window);
